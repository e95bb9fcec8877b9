slice_name: Mean estimate by estimator
description: Where within stands far from pooled and jackknife, suspect the bias of a short window.
viz_type: pivot_table_v2
params:
  viz_type: pivot_table_v2
  groupbyRows: [term, characteristic]
  groupbyColumns: [estimator]
  metrics: [mean_estimate]
  metricsLayout: COLUMNS
  aggregateFunction: Sum
  valueFormat: .4f
  adhoc_filters:
    - {expressionType: SIMPLE, clause: WHERE, subject: term, operator: '!=', comparator: intercept}
    - {expressionType: SIMPLE, clause: WHERE, subject: window_end, operator: TEMPORAL_RANGE, comparator: No filter}
  row_limit: 50000
uuid: ebad631c-5d96-586f-b340-f220c9881223
dataset_uuid: 8fd11ada-4ba0-5d9e-87e4-fec6090ba602
version: 1.0.0
