models:
  - name: input_issues
    description: >
      Everything that was dropped, changed or left out on the way from the input to the
      regressions, and warnings about the input. The n_rows of rows_read equals that of rows_kept
      plus those of the issues whose action is 'dropped'.
    data_tests:
      - unique_grain:
          arguments: {columns: [issue, column_name]}
    columns:
      - name: issue
        description: What was found, such as repeated_row or total_loss.
      - name: column_name
        description: >
          The input column, characteristic or specification concerned; null for whole rows.
      - name: severity
        description: "'warning' where the user should look, else 'info'."
        data_tests:
          - accepted_values:
              arguments: {values: [info, warning]}
      - name: n_rows
        description: The number of input rows or firm-months concerned; 0 for a note on settings.
      - name: example
        description: The first case, or a summary of the cases.
      - name: action
        description: What was done. 'dropped' marks input rows that were removed.

  - name: input_checks
    description: >
      One row for each expectation that guards the input. A failure stops the build before any
      result changes, so a finished warehouse holds passes only.
    data_tests:
      - unique_grain:
          arguments: {columns: [suite, check_name]}
    columns:
      - name: suite
        description: The Great Expectations suite, a file in expectations/.
      - name: check_name
        description: The expectation's name.
      - name: description
        description: What must hold.
      - name: passed
        description: Whether it held.
      - name: observed
        description: The count or share that was judged, for the worst file or specification.

  - name: sample_coverage
    description: The size of the panel in each month that it holds anything for.
    data_tests:
      - unique_grain:
          arguments: {columns: [month]}
    columns:
      - name: month
        description: The month's last day.
      - name: n_firms
        description: Firms in the scored universe, which have a row and pass the filters.
      - name: n_returns
        description: Firms with a return earned in the month, scored or not.
