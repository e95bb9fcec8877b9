models:
  - name: stg_rows
    description: >
      One row for every data row of the panel and of each further file, typed. value_j holds the
      j-th column that the characteristics read. The labels that follow, such as a `rank_within`
      group or the result of a rule's test, are those of chardemand.study.labels.
    data_tests:
      - unique_grain:
          arguments: {columns: [source, source_row, firm_id, observed_on]}
          config: {where: source_row is not null and firm_id is not null and observed_on is not null}
    columns:
      - name: source
        description: 0 for the panel, then returns_panel if there is one, then each of `joins`.
        data_tests: [not_null]
      - name: source_row
        description: The line of a text file, the row of a sheet, or else the row counted from 1.
      - name: return_value
        description: The return in its declared unit, or the price where price_column is set.
      - name: failed_where
        description: >
          The position, from 1, of the first rule of `where` that the row fails. Such a row keeps
          no cell.
      - name: failed_filter
        description: The position, from 1, of the first filter that the row fails.
      - name: cell_issues
        description: The cells of this row that the reader changed; null for most rows.
