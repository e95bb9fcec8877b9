slice_name: Fixed-effect part
description: The high leg's mean fixed effect less the low leg's.
viz_type: echarts_timeseries_line
params:
  viz_type: echarts_timeseries_line
  x_axis: window_end
  time_grain_sqla: null
  x_axis_time_format: '%Y-%m'
  metrics: [fixed_effect]
  groupby: [characteristic]
  adhoc_filters:
    - {expressionType: SIMPLE, clause: WHERE, subject: window_end, operator: TEMPORAL_RANGE, comparator: No filter}
  y_axis_format: .1%
  tooltipTimeFormat: '%Y-%m'
  rich_tooltip: true
  showTooltipTotal: false
  show_legend: true
  row_limit: 50000
uuid: ae7d55aa-06ba-5725-97bf-48eeeaff6c1f
dataset_uuid: 96608fad-11f7-504f-bec8-df9b5b92a088
version: 1.0.0
