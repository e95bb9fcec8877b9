models:
  - name: stg_fitted_returns
    description: >
      The returns that the study fits: the true ones or, with placebo_seed, a placebo's.
      price_drift is then the firm's running sum of drawn less true log returns.
    data_tests:
      - unique_grain:
          arguments: {columns: [firm_id, month_index]}

  - name: stg_characteristics
    description: >
      One row per firm and month, before the filters that need more than one row of a file. raw_k
      is characteristic k: derived, lagged and carried forward. is_member is false in a month that
      only has a return.

  - name: stg_quantiles
    description: >
      One row per month. low_q and high_q are the least and the greatest value that the q-th rule
      with a quantile lets pass.

  - name: stg_firm_months
    description: >
      One row per firm and month m, whatever the file's layout. raw_k is characteristic k as known
      at the end of m: finite or null.
    data_tests:
      - unique_grain:
          arguments: {columns: [firm_key, month_index]}
      - unique_grain:
          arguments: {columns: [row_key]}
    columns:
      - name: firm_key
        description: The firm's place, from 1, in the order of firm_id.
      - name: row_key
        description: The row's number, from 1, in the order of firm and month. It skips absent months.
      - name: outcome
        description: The return earned in m, as a log unless log_returns is false.
      - name: simple_return
        description: The same return, simple. A total loss is -1.
      - name: is_total_loss
        description: Whether the return was -100%, and is missing for that reason.
      - name: is_scored
        description: Whether the firm is in the scored universe at m.
      - name: failed_filter
        description: The position, from 1, of the filter that keeps the firm out of it.

unit_tests:
  # The hash of "2|24240" starts with a digit from 8 to f, and that of "2|24241" with a lower one.
  - name: a_sign_flip_reflects_some_months_about_their_mean
    model: stg_fitted_returns
    overrides:
      macros: {study_plan: {placebo_method: sign_flip}}
    given:
      - {input: "ref('stg_study')", rows: [{placebo_seed: "2"}]}
      - input: ref('stg_panel_months')
        rows: &two_months
          - {firm_id: A, month_index: 24240, log_return: 0.5}
          - {firm_id: B, month_index: 24240, log_return: -0.25}
          - {firm_id: C, month_index: 24240, log_return: null}
          - {firm_id: A, month_index: 24241, log_return: 0.25}
          - {firm_id: B, month_index: 24241, log_return: 0.75}
    expect:
      rows:
        - {firm_id: A, month_index: 24240, log_return: -0.25, price_drift: -0.75}
        - {firm_id: B, month_index: 24240, log_return: 0.5, price_drift: 0.75}
        - {firm_id: C, month_index: 24240, log_return: null, price_drift: 0}
        - {firm_id: A, month_index: 24241, log_return: 0.25, price_drift: -0.75}
        - {firm_id: B, month_index: 24241, log_return: 0.75, price_drift: 0.75}

  - name: without_a_placebo_returns_stay_true
    model: stg_fitted_returns
    overrides:
      macros: {study_plan: {placebo_method: null}}
    given:
      - {input: "ref('stg_study')", rows: []}
      - {input: "ref('stg_panel_months')", rows: *two_months}
    expect:
      rows: *two_months
