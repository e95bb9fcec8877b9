slice_name: Sample size
description: The firms in each window, and its observations a month.
viz_type: echarts_timeseries_line
params:
  viz_type: echarts_timeseries_line
  x_axis: window_end
  time_grain_sqla: null
  x_axis_time_format: '%Y-%m'
  metrics: [firms, observations_a_month]
  groupby: []
  adhoc_filters:
    - {expressionType: SIMPLE, clause: WHERE, subject: window_end, operator: TEMPORAL_RANGE, comparator: No filter}
  y_axis_format: ',.0f'
  tooltipTimeFormat: '%Y-%m'
  rich_tooltip: true
  showTooltipTotal: false
  show_legend: true
  row_limit: 50000
uuid: 082b64b3-84e6-5efd-b3eb-783343055432
dataset_uuid: 1e417626-e0af-5891-97d2-1a490fe2e29e
version: 1.0.0
