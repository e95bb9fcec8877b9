# Each test brings its own plan, and reads only columns that every study has.

unit_tests:
  - name: the_universe_is_the_scored_firm_months
    model: int_universe
    given:
      - {input: ref('int_guard'), rows: []}
      - input: ref('int_firm_months')
        rows: [{firm_key: 1, is_scored: true}, {firm_key: 2, is_scored: false}]
    expect:
      rows: [{firm_key: 1}]

  - name: tied_firms_share_the_middle_of_their_ranks
    model: int_ranks
    overrides:
      macros:
        price_links: []
        study_plan: &one_characteristic
          characteristic_keys: [1]
          rank_batches: [{characteristics: [1], peers: month_index}]
          sorts_on_scores: true
    given:
      - {input: ref('int_moved_values'), rows: []}
      - input: ref('int_universe')
        rows:
          - {row_key: 1, firm_key: 1, month_index: 1, raw_1: 10}
          - {row_key: 2, firm_key: 2, month_index: 1, raw_1: 20}
          - {row_key: 3, firm_key: 3, month_index: 1, raw_1: 20}
          - {row_key: 4, firm_key: 4, month_index: 1, raw_1: 30}
          - {row_key: 5, firm_key: 5, month_index: 1}
          - {row_key: 6, firm_key: 1, month_index: 2, raw_1: 99}
    expect:
      rows:
        - {firm_key: 1, month_index: 1, u_1: 0.125}  # (1 - 1/2) / 4: firm 5 does not count
        - {firm_key: 2, month_index: 1, u_1: 0.5}  # (2.5 - 1/2) / 4
        - {firm_key: 3, month_index: 1, u_1: 0.5}
        - {firm_key: 4, month_index: 1, u_1: 0.875}
        - {firm_key: 5, month_index: 1, u_1: null}
        - {firm_key: 1, month_index: 2, u_1: 0.5}

  - name: under_ecdf_tied_firms_share_their_highest_rank
    model: int_ranks
    overrides:
      macros:
        price_links: []
        study_plan: {<<: *one_characteristic, score_method: ecdf}
    given:
      - {input: ref('int_moved_values'), rows: []}
      - input: ref('int_universe')
        format: sql
        rows: |
          select firm_key as row_key, 1 as month_index, 0e0 as log_return, *
          from values (1, 10), (2, 10), (3, 30), (4, 30), (5, null) as t (firm_key, raw_1)
    expect:
      rows:
        - {firm_key: 1, u_1: 0.5}
        - {firm_key: 2, u_1: 0.5}
        - {firm_key: 3, u_1: 1}
        - {firm_key: 4, u_1: 1}
        - {firm_key: 5, u_1: null}

  - name: firms_are_ranked_within_their_group
    model: int_ranks
    overrides:
      macros:
        price_links: []
        study_plan:
          <<: *one_characteristic
          rank_batches: [{characteristics: [1], peers: "month_index, group_1"}]
    given:
      - {input: ref('int_moved_values'), rows: []}
      - input: ref('int_universe')
        format: sql
        rows: |
          select firm_key as row_key, 1 as month_index, 0e0 as log_return, *
          from values (1, 'bank', 10), (2, 'bank', 20), (3, 'mine', 30), (4, null, 40)
              as t (firm_key, group_1, raw_1)
    expect:
      rows:
        - {firm_key: 1, u_1: 0.25}
        - {firm_key: 2, u_1: 0.75}
        - {firm_key: 3, u_1: 0.5}
        - {firm_key: 4, u_1: null}

  - name: a_score_is_the_normal_quantile_clipped_at_three
    model: int_scored_ranks
    overrides:
      macros:
        price_links: []
        study_plan: {<<: *one_characteristic, score_method: midrank}
    given:
      - input: ref('int_ranks')
        rows:
          - {firm_key: 1, u_1: 0.001}  # its quantile is -3.09
          - {firm_key: 2, u_1: 0.5}
          - {firm_key: 3, u_1: 0.999}
          - {firm_key: 4, u_1: 1}  # under `ecdf`; its quantile is infinite
          - {firm_key: 5}
    expect:
      rows:
        - {firm_key: 1, score_1: -3}
        - {firm_key: 2, score_1: 0}
        - {firm_key: 3, score_1: 3}
        - {firm_key: 4, score_1: 3}
        - {firm_key: 5, score_1: null}

  - name: a_uniform_score_is_the_rank_less_a_half
    model: int_scored_ranks
    overrides:
      macros:
        price_links: []
        study_plan: {<<: *one_characteristic, score_method: uniform}
    given:
      - input: ref('int_ranks')
        rows: [{u_1: 0.125}]
    expect:
      rows: [{score_1: -0.375}]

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
