models:
  - name: stg_repeats
    description: >
      One row for each file, firm and period (a month, or a day in a daily panel) that has several
      rows, with their cells merged. conflict_cell names the first cell in which they disagree.
    data_tests:
      - unique_grain:
          arguments: {columns: [source, firm_id, period]}

  - name: stg_row_months
    description: >
      One row per firm and the month that its rows are dated in, with the return as a log. Days
      are compounded, the two files matched, and delisting returns applied.
    data_tests:
      - unique_grain:
          arguments: {columns: [firm_id, month_index]}

  - name: stg_aligned_months
    description: One row per firm and month, with each return in the month that earned it.
    data_tests:
      - unique_grain:
          arguments: {columns: [firm_id, month_index]}

  - name: stg_placebo
    description: >
      stg_aligned_months as it is or, with placebo_seed, with the returns shuffled inside each month.
    data_tests:
      - unique_grain:
          arguments: {columns: [firm_id, month_index]}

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
      - name: is_total_loss
        description: Whether the return was -100%, and is missing for that reason.
      - name: is_scored
        description: Whether the firm is in the scored universe at m.
      - name: failed_filter
        description: The position, from 1, of the filter that keeps the firm out of it.

  - name: stg_sample
    description: >
      One row per specification, firm and return month whose regressors are available. Those with
      an outcome are the observations; the others serve forecasts.
    data_tests:
      - unique_grain:
          arguments: {columns: [specification_key, firm_key, month_index]}

  - name: stg_findings
    description: >
      One row per finding, file and cell, with its count and its first case. Totals, such as
      rows_read, are findings without a case.
    data_tests:
      - unique_grain:
          arguments: {columns: [finding, source, cell]}

  - name: stg_month_counts
    description: >
      One row per month, counting firms, returns, each characteristic's values and each
      specification's observations.
    data_tests:
      - unique_grain:
          arguments: {columns: [month_index]}

  - name: stg_guard
    description: >
      One row per expectation in expectations/. The model fails, with the cause and the fix, when
      one does not hold; every result is downstream of it.
    data_tests:
      - unique_grain:
          arguments: {columns: [suite, check_name]}

unit_tests:
  - name: repeats_conflict_only_where_two_values_differ
    model: stg_repeats
    overrides:
      macros:
        study_plan: {n_values: 1, frequency: monthly}
    given:
      - input: ref('stg_rows')
        rows:
          - {source: 0, firm_id: once, observed_on: 2020-01-31, return_value: 0.1, value_1: 1}
          - {source: 0, firm_id: empty, observed_on: 2020-01-01, return_value: 0.2, value_1: 2}
          - {source: 0, firm_id: empty, observed_on: 2020-01-07}
          - {source: 0, firm_id: differs, observed_on: 2020-01-30, return_value: 0.3, value_1: 3}
          - {source: 0, firm_id: differs, observed_on: 2020-01-31, return_value: 0.3, value_1: 4}
    expect:
      rows:
        - {firm_id: empty, n_empty: 1, return_value: 0.2, conflict_cell: null}
        - {firm_id: differs, n_empty: 0, return_value: 0.3, conflict_cell: value_1}

  - name: a_change_needs_two_consecutive_months
    model: stg_sample
    overrides:
      macros:
        study_plan:
          specifications:
            - {key: 1, characteristics: [1], lag: 1, identity: first, changes: true}
    given:
      - input: ref('stg_firm_months')
        rows:
          - {firm_key: 1, month_index: 1, is_scored: true, raw_1: 1, outcome: 0.1}
          - {firm_key: 1, month_index: 2, is_scored: true, raw_1: 1, outcome: 0.1}
          - {firm_key: 1, month_index: 3, is_scored: false, raw_1: 1, outcome: 0.1}
          - {firm_key: 1, month_index: 5, is_scored: true, raw_1: 1, outcome: 0.1}
          - {firm_key: 1, month_index: 6, is_scored: true, raw_1: 1, outcome: 0.1}
    expect:
      rows:
        - {month_index: 3, outcome: 0.1}  # it fails a filter in month 3, and keeps its return
        - {month_index: 7, outcome: null}  # month 6 would need the missing month 4
