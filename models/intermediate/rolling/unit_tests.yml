# Each test brings its own plan, and reads only columns that every study has.
unit_tests:
  - name: the_whole_span_is_one_window_even_where_it_is_listed
    model: int_windows
    overrides:
      macros:
        study_plan: {windows: [3], has_whole_span: true, halved_from: 4}
    given:
      - input: ref('int_terms')
        rows: [{specification_key: 1, term: return}, {specification_key: 2, term: return}]
      - input: ref('int_sample')
        rows:
          - {specification_key: 1, month_index: 24001, outcome: 0}
          - {specification_key: 1, month_index: 24003, outcome: 0}
          - {specification_key: 2, month_index: 24001, outcome: 0}
          - {specification_key: 2, month_index: 24004, outcome: 0}
          - {specification_key: 2, month_index: 24005}
    expect:
      rows:
        - {specification_key: 1, window_months: 3, end_index: 24003}
        - {specification_key: 2, window_months: 3, end_index: 24003}
        - {specification_key: 2, window_months: 3, end_index: 24004}
        - {specification_key: 2, window_months: 4, end_index: 24004}

  - name: a_window_holds_its_last_months_by_the_calendar
    model: int_window_members
    given:
      - input: ref('int_firms')
        rows: [{firm_key: 1, firm_id: A}]
      - input: ref('int_windows')
        rows: [{specification_key: 1, window_months: 4, end_index: 24005}]
      - input: ref('int_sample')
        rows:
          - {specification_key: 1, firm_key: 1, month_index: 24001, outcome: 0}  # too early
          - {specification_key: 1, firm_key: 1, month_index: 24002, outcome: 0}
          - {specification_key: 1, firm_key: 1, month_index: 24003}  # no return
          - {specification_key: 1, firm_key: 1, month_index: 24005, outcome: 0}
          - {specification_key: 1, firm_key: 1, month_index: 24006, outcome: 0}  # too late
          - {specification_key: 2, firm_key: 1, month_index: 24004, outcome: 0}
    expect:
      rows:
        - {firm_id: A, month: 2000-03-31}
        - {firm_id: A, month: 2000-06-30}

  - name: running_sums_last_until_no_window_holds_the_firm
    model: int_running_sums
    overrides:
      macros:
        fits_in_memory: true
        study_plan: &levels
          {n_terms: 1, log_returns: true, estimators: [], specifications: [{key: 1, n_terms: 1}]}
    given:
      - input: ref('int_windows')
        rows: [{specification_key: 1, window_months: 2, end_index: 9}]
      - input: ref('int_sample')
        rows:
          - {specification_key: 1, firm_key: 1, month_index: 1, outcome: 0.5}
          - {specification_key: 1, firm_key: 1, month_index: 3, outcome: 0.25}
          - {specification_key: 1, firm_key: 2, month_index: 9, outcome: 1}  # after months with no firm
      - input: ref('int_observations')
        rows:
          - {specification_key: 1, firm_key: 1, month_index: 1, outcome: 0.5, x_1: 1}
          - {specification_key: 1, firm_key: 1, month_index: 3, outcome: 0.25, x_1: 2}
          - {specification_key: 1, firm_key: 2, month_index: 9, outcome: 1, x_1: 5}
    expect:
      rows:
        - {month_index: 0, n_obs: 0, outcome: 0, x_1: 0}
        - {month_index: 1, n_obs: 1, outcome: 0.5, x_1: 1}
        - {month_index: 2, n_obs: 1, outcome: 0.5, x_1: 1}
        - {month_index: 3, n_obs: 2, outcome: 0.75, x_1: 3}
        - {month_index: 4, n_obs: 2, outcome: 0.75, x_1: 3}
        - {month_index: 8, n_obs: 0, outcome: 0, x_1: 0}
        - {month_index: 9, n_obs: 1, outcome: 1, x_1: 5}

  - name: a_mean_counts_only_the_months_observed
    model: int_firm_means
    overrides:
      macros:
        study_plan: *levels
    given:
      - input: ref('int_windows')
        rows: [{specification_key: 1, window_months: 2}]
      - input: ref('int_running_sums')
        format: sql
        rows: |
          -- x_1 is 1 in month 1 and 4 in month 2; then the firm is absent.
          select 1 as specification_key, 1 as firm_key, 0 as start_index, 0e0 as outcome, *
          from values (0, 0, 0e0), (1, 1, 1e0), (2, 2, 5e0), (3, 2, 5e0), (4, 2, 5e0)
              as t (month_index, n_obs, x_1)
    expect:
      rows:
        - {end_index: 1, n_obs: 1, x_1: 1}
        - {end_index: 2, n_obs: 2, x_1: 2.5}
        - {end_index: 3, n_obs: 1, x_1: 4}

  - name: each_window_demeans_by_its_own_firm_means
    model: demeaned_observations
    overrides:
      macros:
        study_plan: {n_terms: 0}
    given:
      - input: ref('int_terms')
        rows: [{specification_key: 1, term_key: 0, term: return}]
      - input: ref('int_regressors')
        rows:
          - {specification_key: 1, firm_key: 1, month_index: 1, weight: 1, outcome: 1}
          - {specification_key: 1, firm_key: 1, month_index: 2, weight: 1, outcome: 3}
          - {specification_key: 1, firm_key: 1, month_index: 3, weight: 3, outcome: 7}
      - input: ref('int_window_members')
        rows:
          - &member
            {specification_key: 1, specification: a, window_months: 2, firm_key: 1, firm_id: A,
              window_end: 2000-02-29, month_index: 1}
          - {<<: *member, month_index: 2}
          - {<<: *member, window_end: 2000-03-31, month_index: 2}
          - {<<: *member, window_end: 2000-03-31, month_index: 3}
    expect:
      rows:
        - {window_end: 2000-02-29, value: -1}
        - {window_end: 2000-02-29, value: 1}
        - {window_end: 2000-03-31, value: -3}  # the mean is (3 + 3 * 7) / 4 = 6
        - {window_end: 2000-03-31, value: 1}
