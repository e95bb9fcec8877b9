# Each test brings its own plan, and reads only columns that every study has.

unit_tests:
  - name: the_whole_span_is_one_window_even_where_it_is_listed
    model: int_windows
    overrides:
      macros:
        study_plan:
          windows: [3]
          has_whole_span: true
          specifications: &two_fitted [{key: 1, n_terms: 2}, {key: 2, n_terms: 2}]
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

  - name: the_later_half_is_the_shorter_and_short_windows_have_none
    model: int_windows
    overrides:
      macros:
        study_plan: {windows: [3, 5], halved_from: 4, specifications: *two_fitted}
    given:
      - input: ref('int_terms')
        rows: [{specification_key: 1, term: return}]
      - input: ref('int_sample')
        rows:
          - {specification_key: 1, month_index: 24001, outcome: 0}
          - {specification_key: 1, month_index: 24005, outcome: 0}
    expect:
      rows:
        - &short {window_months: 3, earlier_months: null, later_months: null}
        - *short
        - *short
        - {window_months: 5, earlier_months: 3, later_months: 2}

  - name: a_window_fits_only_what_each_of_its_months_covers
    model: int_window_coverage
    given:
      - input: ref('int_terms')
        rows: [{specification_key: 1, term_key: 1, term: beta}]
      - input: ref('int_windows')
        rows:
          - {specification_key: 1, window_months: 2, end_index: 2}
          - {specification_key: 1, window_months: 2, end_index: 3}
          - {specification_key: 1, window_months: 2, end_index: 5}
      - input: ref('int_month_coverage')
        rows:
          - {specification_key: 1, sort_key: 1, month_index: 1, coverage: 0.25, is_included: false}
          - {specification_key: 1, sort_key: 1, month_index: 2, coverage: 1, is_included: true}
          - {specification_key: 1, sort_key: 1, month_index: 3, coverage: 0.5, is_included: true}
    expect:
      rows:
        - {end_index: 2, coverage: 0.25, is_included: false}
        - {end_index: 3, coverage: 0.5, is_included: true}
        - {end_index: 5, coverage: null, is_included: false}  # it has no row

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

  - name: an_observation_has_a_return_and_a_rolling_fit
    model: int_observations
    overrides:
      macros:
        study_plan: {has_fits: true, specifications: [{key: 1, n_terms: 2}, {key: 2, n_terms: 0}]}
    given:
      - input: ref('int_regressors')
        rows:
          - {specification_key: 1, month_index: 1, outcome: 0}
          - {specification_key: 1, month_index: 2}
          - {specification_key: 2, month_index: 3, outcome: 0}
    expect:
      rows:
        - {month_index: 1}

  - name: a_span_lasts_until_no_window_holds_the_firm
    model: int_firm_spans
    overrides:
      macros:
        study_plan: {has_fits: true}
    given:
      - input: ref('int_windows')
        rows: [{specification_key: 1, window_months: 2, end_index: 9}]
      - input: ref('int_sample')
        rows:
          - {specification_key: 1, firm_key: 1, month_index: 1, outcome: 0}
          - {specification_key: 1, firm_key: 1, month_index: 3, outcome: 0}
          - {specification_key: 1, firm_key: 1, month_index: 4}  # it has no return
          - {specification_key: 1, firm_key: 2, month_index: 9, outcome: 0}
          - {specification_key: 2, firm_key: 1, month_index: 1, outcome: 0}  # it has no window
    expect:
      rows:
        - {firm_key: 1, start_index: 0, stop_index: 4}
        - {firm_key: 2, start_index: 8, stop_index: 9}

  - name: a_weighted_value_is_cut_into_parts_that_sum_to_it
    model: int_summands
    overrides:
      macros:
        study_plan:
          windows: [2]
          n_terms: 1
          summed_columns:
            # The parts borrow the names of other columns, which every study has.
            - name: x_1
              parts:
                - {name: weight, above: null, below: 3}
                - {name: outcome, above: 3, below: 0}
                - {name: x_1, above: 0, below: null}
    given:
      - input: ref('int_observations')
        rows: [{weight: 0.5, x_1: 36.5}]
    expect:
      rows:
        - {weight: 16, outcome: 2, x_1: 0.25}

  - name: a_running_sum_stands_through_a_gap
    model: int_running_sums
    overrides:
      macros:
        recursion_fits_in_memory: false
        study_plan: &levels
          n_terms: 1
          summed_columns:
            - {name: outcome, parts: [{name: outcome}]}
            - {name: x_1, parts: [{name: x_1}]}
          summed_specifications: [{key: 1, summands: [outcome, x_1]}]
    given: &two_firms
      - input: ref('int_firm_spans')
        rows:
          - {specification_key: 1, firm_key: 1, start_index: 0, stop_index: 4}
          - {specification_key: 1, firm_key: 2, start_index: 8, stop_index: 9}  # after empty months
      - input: ref('int_summands')
        rows:
          - {specification_key: 1, firm_key: 1, month_index: 1, n_obs: 1, outcome: 0.5, x_1: 1}
          - {specification_key: 1, firm_key: 1, month_index: 3, n_obs: 1, outcome: 0.25, x_1: 2}
          - {specification_key: 1, firm_key: 2, month_index: 9, n_obs: 1, outcome: 1, x_1: 5}
    expect: &their_sums
      rows:
        - {month_index: 0, n_obs: 0, outcome: 0, x_1: 0}
        - {month_index: 1, n_obs: 1, outcome: 0.5, x_1: 1}
        - {month_index: 2, n_obs: 1, outcome: 0.5, x_1: 1}
        - {month_index: 3, n_obs: 2, outcome: 0.75, x_1: 3}
        - {month_index: 4, n_obs: 2, outcome: 0.75, x_1: 3}
        - {month_index: 8, n_obs: 0, outcome: 0, x_1: 0}
        - {month_index: 9, n_obs: 1, outcome: 1, x_1: 5}

  - name: recursion_gives_the_same_running_sums
    model: int_running_sums
    overrides:
      macros:
        recursion_fits_in_memory: true
        study_plan: *levels
    given: *two_firms
    expect: *their_sums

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
          select 1 as specification_key, 1 as firm_key, 0 as start_index, 0e0 as outcome,
              month_index + 1 as month_plus_1, *
          from values (0, 0, 0e0), (1, 1, 1e0), (2, 2, 5e0), (3, 2, 5e0), (4, 2, 5e0)
              as t (month_index, n_obs, x_1)
    expect:
      rows:
        - {end_index: 1, n_obs: 1, x_1: 1}
        - {end_index: 2, n_obs: 2, x_1: 2.5}
        - {end_index: 3, n_obs: 1, x_1: 4}

  - name: a_fixed_effect_is_the_mean_return_that_the_slopes_leave
    model: int_fixed_effects
    overrides:
      macros:
        study_plan:
          windows: [4]
          specifications: [{key: 1, n_terms: 1}]
          constant_estimators: [within, jackknife, recursive]
          fitted_constants: [within, jackknife]
    given:
      - input: ref('int_windows')
        rows: [&window {specification_key: 1, window_months: 4, end_index: 9}]
      - input: ref('int_fits')
        rows:
          - {<<: *window, estimator: within, slope_1: 0.25}
          - {<<: *window, estimator: jackknife, slope_1: -0.5}
      - input: ref('int_firm_means')
        rows:
          - {<<: *window, firm_key: 1, outcome: 1, x_1: 2}
          - {<<: *window, firm_key: 1, outcome: 1, x_1: 2, window_months: 2}  # a half
          - {<<: *window, firm_key: 1, outcome: 1, x_1: 2, end_index: 8}  # before the first window
    expect:
      rows:
        - {mean_return: 1, alpha_within: 0.5, alpha_jackknife: 2, alpha_recursive: null}
