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

  - name: stg_firms
    description: One row per firm.
    data_tests:
      - unique_grain:
          arguments: {columns: [firm_key]}

  - name: stg_panel_months
    description: >
      One row per firm and month: the true panel, aligned and joined, before any derivation.
    data_tests:
      - unique_grain:
          arguments: {columns: [row_key]}

  - name: stg_findings
    description: >
      One row per finding, file and cell, with its count and its first case. Totals, such as
      rows_read, are findings without a case.
    data_tests:
      - unique_grain:
          arguments: {columns: [finding, source, cell]}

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
