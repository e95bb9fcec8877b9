slice_name: Input issues
description: What was wrong in the panel, and what was done about it.
viz_type: table
params:
  viz_type: table
  query_mode: raw
  all_columns: [severity, issue, column_name, n_rows, example, action]
  order_by_cols: ['["n_rows", false]']
  show_cell_bars: false
  row_limit: 10000
uuid: db75ed54-1be4-5ec1-bd8f-ff98fbc2e796
dataset_uuid: f2f1abf9-f582-5b6e-ad09-c048ba0102f1
version: 1.0.0
