models:
  - name: input_issues
    description: >
      Everything that was dropped, changed or left out on the way from the input to the
      regressions, and warnings about the input. The n_rows of rows_read equals that of rows_kept
      plus those of the issues whose action is 'dropped'.
    config:
      contract: {enforced: true}
    data_tests:
      - unique_grain:
          arguments: {columns: [issue, column_name]}
    columns:
      - name: issue
        data_type: varchar
        description: What was found, such as repeated_row or total_loss.
        data_tests: [not_null]
      - name: column_name
        data_type: varchar
        description: >
          The input column, characteristic or specification concerned; null for whole rows.
      - name: severity
        data_type: varchar
        description: "'warning' where the user should look, else 'info'."
        data_tests:
          - accepted_values:
              arguments: {values: [info, warning]}
      - name: n_rows
        data_type: bigint
        description: The number of input rows or firm-months concerned; 0 for a note on settings.
        data_tests: [not_null]
      - name: example
        data_type: varchar
        description: The first case, or a summary of the cases.
      - name: action
        data_type: varchar
        description: What was done. 'dropped' marks input rows that were removed.
        data_tests: [not_null]

  - name: input_checks
    description: >
      One row for each expectation that guards the input. A failure stops the build before any
      result changes, so a finished warehouse holds passes only.
    config:
      contract: {enforced: true}
    data_tests:
      - unique_grain:
          arguments: {columns: [suite, check_name]}
    columns:
      - name: suite
        data_type: varchar
        description: The Great Expectations suite, a file in expectations/.
        data_tests: [not_null]
      - name: check_name
        data_type: varchar
        description: The expectation's name.
        data_tests: [not_null]
      - name: description
        data_type: varchar
        description: What must hold.
      - name: passed
        data_type: boolean
        description: Whether it held.
        data_tests: [not_null]
      - name: observed
        data_type: double
        description: The count or share that was judged, for the worst file or specification.

  - name: sample_coverage
    description: The size of the panel in each month that it holds anything for.
    config:
      contract: {enforced: true}
    data_tests:
      - unique_grain:
          arguments: {columns: [month]}
    columns:
      - name: month
        data_type: date
        description: The month's last day.
        data_tests: [not_null]
      - name: n_firms
        data_type: bigint
        description: Firms in the scored universe, which have a row and pass the filters.
        data_tests: [not_null]
      - name: n_returns
        data_type: bigint
        description: Firms with a return earned in the month, scored or not.
        data_tests: [not_null]
