models:
  - name: stg_rows
    description: >
      One row for every data row of the panel (source 0) and of returns_panel (source 1), typed.
      value_j holds the j-th column that the characteristics read.
    data_tests:
      - unique_grain:
          arguments: {columns: [source, source_row]}
          config: {where: source_row is not null}
    columns:
      - name: source_row
        description: The line of a text file, the row of a sheet, or else the row counted from 1.
      - name: return_value
        description: The return in its declared unit, or the price where price_column is set.
      - name: failed_filter
        description: The position, from 1, of the first filter that the row fails.
      - name: cell_issues
        description: The cells of this row that the reader changed; null for most rows.
