# Each test brings its own plan, and reads only columns that every study has.
unit_tests:
  - name: tied_firms_share_the_middle_of_their_ranks
    model: int_scores
    overrides:
      macros:
        study_plan:
          <<: &one_characteristic {characteristics: [{key: 1}], ranked_within: [], sorts_on_scores: true}
          score_method: uniform  # The score is the rank less 1/2.
    given:
      - {input: ref('stg_guard'), rows: []}
      - input: ref('stg_firm_months')
        rows:
          - {row_key: 1, firm_key: 1, month_index: 1, is_scored: true, raw_1: 10}
          - {row_key: 2, firm_key: 2, month_index: 1, is_scored: true, raw_1: 20}
          - {row_key: 3, firm_key: 3, month_index: 1, is_scored: true, raw_1: 20}
          - {row_key: 4, firm_key: 4, month_index: 1, is_scored: true, raw_1: 30}
          - {row_key: 5, firm_key: 5, month_index: 1, is_scored: true}
          - {row_key: 6, firm_key: 6, month_index: 1, is_scored: false, raw_1: 0}
          - {row_key: 7, firm_key: 1, month_index: 2, is_scored: true, raw_1: 99}
    expect:
      rows:
        - {firm_key: 1, month_index: 1, score_1: -0.375}  # (1 - 1/2) / 4: firms 5 and 6 do not count
        - {firm_key: 2, month_index: 1, score_1: 0}  # (2.5 - 1/2) / 4
        - {firm_key: 3, month_index: 1, score_1: 0}
        - {firm_key: 4, month_index: 1, score_1: 0.375}
        - {firm_key: 5, month_index: 1, score_1: null}
        - {firm_key: 1, month_index: 2, score_1: 0}

  - name: under_ecdf_tied_firms_share_their_highest_rank
    model: int_scores
    overrides:
      macros:
        study_plan: {<<: *one_characteristic, score_method: ecdf}
    given:
      - {input: ref('stg_guard'), rows: []}
      - input: ref('stg_firm_months')
        format: sql
        rows: |
          select firm_key as row_key, 1 as month_index, true as is_scored, *
          from values (1, 10), (2, 10), (3, 30), (4, 30), (5, null) as t (firm_key, raw_1)
    expect:
      rows:
        - {firm_key: 1, score_1: 0}  # the rank 2 / 4
        - {firm_key: 2, score_1: 0}
        - {firm_key: 3, score_1: 3}  # the rank 1, whose quantile is infinite
        - {firm_key: 4, score_1: 3}
        - {firm_key: 5, score_1: null}

  - name: firms_are_ranked_within_their_group
    model: int_scores
    overrides:
      macros:
        study_plan: {<<: *one_characteristic, ranked_within: [1], score_method: uniform}
    given:
      - {input: ref('stg_guard'), rows: []}
      - input: ref('stg_firm_months')
        format: sql
        rows: |
          select firm_key as row_key, 1 as month_index, true as is_scored, *
          from values (1, 'bank', 10), (2, 'bank', 20), (3, 'mine', 30), (4, null, 40)
              as t (firm_key, group_1, raw_1)
    expect:
      rows:
        - {firm_key: 1, score_1: -0.25}
        - {firm_key: 2, score_1: 0.25}
        - {firm_key: 3, score_1: 0}
        - {firm_key: 4, score_1: null}

  - name: a_score_is_the_normal_quantile_clipped_at_three
    model: int_scores
    overrides:
      macros:
        study_plan: {<<: *one_characteristic, score_method: midrank}
    given:
      - {input: ref('stg_guard'), rows: []}
      - input: ref('stg_firm_months')
        format: sql
        # One firm on each side of 498 tied ones: the ranks 0.001 and 0.999, with quantiles of 3.09.
        rows: |
          select firm_key, firm_key as row_key, 1 as month_index, true as is_scored,
              case firm_key when 0 then -1 when 1 then 1 else 0 end as raw_1
          from range(500) as t (firm_key)
    expect:
      format: sql
      rows: |
        select case firm_key when 0 then -1 when 1 then 1 else 0 end as raw_1, 3 * raw_1 as score_1,
            firm_key, 1 as month_index, 2 as month_plus_1, 3 as month_plus_2
        from range(500) as t (firm_key)

  - name: a_change_is_null_after_a_gap
    model: int_score_changes
    overrides:
      macros:
        study_plan: {characteristics: [{key: 1}]}
    given:
      - input: ref('int_scores')
        rows:
          - {firm_key: 1, month_index: 1, month_plus_1: 2, month_plus_2: 3, score_1: 0.25}
          - {firm_key: 1, month_index: 2, month_plus_1: 3, month_plus_2: 4, score_1: 0.75}
          - {firm_key: 1, month_index: 4, month_plus_1: 5, month_plus_2: 6, score_1: 0.5}
          - {firm_key: 2, month_index: 3, month_plus_1: 4, month_plus_2: 5, score_1: 1}
    expect:
      rows:
        - {firm_key: 1, month_index: 1, change_1: null}
        - {firm_key: 1, month_index: 2, change_1: 0.5}
        - {firm_key: 1, month_index: 4, change_1: null}  # a lag by rows would give -0.25
        - {firm_key: 2, month_index: 3, change_1: null}

  - name: a_weight_is_a_share_of_the_observations_in_its_month
    model: int_sample
    overrides:
      macros:
        study_plan: {specifications: [{key: 1, weight_key: 1}]}
    given:
      - {input: ref('stg_guard'), rows: []}
      - input: ref('stg_sample')
        rows:
          - &row {specification_key: 1, month_index: 1, is_in_period: true, passes_filters: true, outcome: 0, raw_weight: 10}
          - {<<: *row, raw_weight: 30}
          - {<<: *row, raw_weight: -5}
          - {<<: *row, raw_weight: 20, outcome: null}
          - {<<: *row, month_index: 2, is_in_period: false}
          - {<<: *row, specification_key: 2}
    expect:
      rows:
        - {specification_key: 1, weight: 0.25}
        - {specification_key: 1, weight: 0.75}
        - {specification_key: 1, weight: 0.5}  # for a forecast: it is not in the total
        - {specification_key: 2, weight: 1}

  - name: timing_and_identity_choose_the_regressors_but_not_the_sort
    model: int_regressors
    overrides:
      macros:
        study_plan:
          sorts_on_scores: true
          n_terms: 2
          n_sorts: 1
          specifications:
            - &first
              {key: 1, characteristics: [1], n_terms: 2, changes: true, identity: first, months_read: [1, 2]}
            - {<<: *first, key: 2, identity: second}
            - {<<: *first, key: 3, months_read: [0, 1]}
            - {<<: *first, key: 4, n_terms: 1, changes: false, months_read: [1]}
    given:
      - input: ref('int_sample')
        rows:
          - {specification_key: 1, firm_key: 1, month_index: 3}
          - {specification_key: 2, firm_key: 1, month_index: 3}
          - {specification_key: 3, firm_key: 1, month_index: 3}
          - {specification_key: 4, firm_key: 1, month_index: 3}
      - input: ref('int_scores')
        rows:
          - {firm_key: 1, month_index: 2, month_plus_1: 3, score_1: 3}
          - {firm_key: 1, month_index: 3, month_plus_1: 4, score_1: 7}
      - input: ref('int_score_changes')
        rows:
          - {firm_key: 1, month_index: 2, month_plus_1: 3, previous_1: 1, score_1: 3, change_1: 2}
          - {firm_key: 1, month_index: 3, month_plus_1: 4, previous_1: 3, score_1: 7, change_1: 4}
    expect:
      rows:
        - {specification_key: 1, x_1: 3, x_2: 2, sort_score_1: 3}
        - {specification_key: 2, x_1: 1, x_2: 2, sort_score_1: 3}  # the second identity
        - {specification_key: 3, x_1: 7, x_2: 4, sort_score_1: 3}  # synchronous
        - {specification_key: 4, x_1: 3, x_2: null, sort_score_1: 3}  # levels only

  - name: an_observation_has_a_return
    model: int_observations
    given:
      - input: ref('int_regressors')
        rows:
          - {month_index: 1, outcome: 0}
          - {month_index: 2}
    expect:
      rows:
        - {month_index: 1}
