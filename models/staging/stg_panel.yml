models:
  - name: stg_unfinished_months
    description: One row for each file and month whose rows are left out, as they cover only part of it.
    data_tests:
      - unique_grain:
          arguments: {columns: [source, month_index]}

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
      are compounded, returns_panel matched, and delisting returns applied.
    data_tests:
      - unique_grain:
          arguments: {columns: [firm_id, month_index]}

  - name: stg_aligned_months
    description: >
      One row per firm and month, with each return in the month that earned it. It still holds the
      months that drop_padded_prices removes.
    data_tests:
      - unique_grain:
          arguments: {columns: [firm_id, month_index]}
    columns:
      - name: firm_id
        data_tests: [not_null]
      - name: month_index
        description: 12 * year + month - 1.
        data_tests: [not_null]
      - name: is_in_panel
        description: False where only returns_panel, or a row of another month, speaks of it.
        data_tests: [not_null]
      - name: is_total_loss
        data_tests: [not_null]

  - name: stg_firms
    description: One row per firm.
    data_tests:
      - unique_grain:
          arguments: {columns: [firm_id]}
    columns:
      - name: firm_key
        description: The firm's place, from 1, in the order of firm_id.
        data_tests: [not_null]
      - name: last_move
        description: Its last month with a return other than 0, or else the one before its first.
      - name: n_padded
        description: Its months after last_move, if they hold three returns or more, and else 0.
      - name: last_month
        description: Its last month, which is last_move if its padding is dropped.
        data_tests: [not_null]

  - name: stg_panel_months
    description: >
      One row per firm and month: the true panel, aligned and joined, before any derivation. It is
      a view, so that the wide columns are stored once less.
    data_tests:
      - unique_grain:
          arguments: {columns: [row_key]}
    columns:
      - name: row_key
        data_tests: [not_null]

  - name: stg_findings
    description: >
      One row per finding, file and cell, with its count and its first case. Totals, such as
      rows_read, are findings without a case. An unmatched id stands in `cell`.
    data_tests:
      - unique_grain:
          arguments: {columns: [finding, source, cell]}
    columns:
      - name: n_rows
        data_tests: [not_null]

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
        study_plan: {n_values: 1}
    given:
      - input: ref('stg_rows')
        format: sql
        rows: |
          select
              0 as source, 1 as source_row, firm_id, cast(day as date) as observed_on, return_value,
              cast(null as double) as delisting_return, cast(null as int) as failed_filter, value_1
          from (values
              ('once', '2020-01-31', 0.1e0, 1),
              ('empty', '2020-01-01', 0.2e0, 2), ('empty', '2020-01-07', null, null),
              ('differs', '2020-01-30', 0.3e0, 3), ('differs', '2020-01-31', 0.3e0, 4)
          ) as given (firm_id, day, return_value, value_1)
      - {input: "ref('stg_unfinished_months')", rows: []}
    expect:
      rows:
        - {firm_id: empty, n_empty: 1, return_value: 0.2, conflict_cell: null}
        - {firm_id: differs, n_empty: 0, return_value: 0.3, conflict_cell: value_1}

  - name: padding_is_three_zero_returns_or_more_at_the_end
    model: stg_firms
    overrides:
      macros:
        study_plan: {drop_padded_prices: true}
    given:
      - input: ref('stg_aligned_months')
        format: csv
        rows: |
          firm_id,month_index,log_return
          dead,1,0.1
          dead,2,0
          dead,3,0
          dead,4,0
          quiet,1,0.1
          quiet,2,0
          quiet,3,0
          woken,1,0
          woken,2,0
          woken,3,0
          woken,4,0.1
    expect:
      rows:
        - {firm_id: dead, n_padded: 3, last_month: 1, row_offset: 0}
        - {firm_id: quiet, n_padded: 0, last_month: 3, row_offset: 1}
        - {firm_id: woken, n_padded: 0, last_month: 4, row_offset: 4}
