models:
  - name: join_coverage
    description: >
      For `returns_panel` and each of `joins`, the share of the panel's firms for which a row of the
      file stands in each month. Empty in a study of one file.
    config:
      contract: {enforced: true}
    data_tests:
      - unique_grain:
          arguments: {columns: [file, month]}
    columns:
      - name: file
        data_type: varchar
        description: The file's name, with a number after it where several have that name.
        data_tests: [not_null]
      - name: month
        data_type: date
        description: The month's last day.
        data_tests: [not_null]
      - name: n_firms
        data_type: bigint
        description: The panel's firms in the month, scored or not.
      - name: n_matched
        data_type: bigint
        description: Those for which a row of the file stands. Its cells may be empty.
      - name: coverage
        data_type: double
        description: n_matched / n_firms.
        data_tests: [not_null]
