dashboard_title: Demand for firm characteristics
slug: chardemand
published: true
uuid: bd34bbe5-f0c3-504f-a157-a1d4d04ccee1
version: 1.0.0
metadata:
  color_scheme: d3Category10
  cross_filters_enabled: false
  native_filter_configuration:
    - id: NATIVE_FILTER-specification
      name: Specification
      type: NATIVE_FILTER
      filterType: filter_select
      targets:
        - datasetUuid: 1e417626-e0af-5891-97d2-1a490fe2e29e
          column: {name: specification}
      controlValues: {multiSelect: false, enableEmptyFilter: true, defaultToFirstItem: true, sortAscending: true}
      requiredFirst: true
      defaultDataMask:
        extraFormData: {}
        filterState: {}
      cascadeParentIds: []
      scope:
        rootPath: [ROOT_ID]
        excluded: [9]
    - id: NATIVE_FILTER-window_months
      name: Window months
      type: NATIVE_FILTER
      filterType: filter_select
      targets:
        - datasetUuid: 1e417626-e0af-5891-97d2-1a490fe2e29e
          column: {name: window_months}
      controlValues: {multiSelect: false, enableEmptyFilter: true, defaultToFirstItem: true, sortAscending: true}
      requiredFirst: true
      defaultDataMask:
        extraFormData: {}
        filterState: {}
      cascadeParentIds: []
      scope:
        rootPath: [ROOT_ID]
        excluded: [9]
    - id: NATIVE_FILTER-estimator
      name: Estimator
      type: NATIVE_FILTER
      filterType: filter_select
      targets:
        - datasetUuid: 1e417626-e0af-5891-97d2-1a490fe2e29e
          column: {name: estimator}
      controlValues: {multiSelect: false, enableEmptyFilter: true, defaultToFirstItem: true, sortAscending: true}
      requiredFirst: true
      defaultDataMask:
        extraFormData: {}
        filterState: {}
      cascadeParentIds: []
      scope:
        rootPath: [ROOT_ID]
        excluded: [3, 8, 9]
    - id: NATIVE_FILTER-characteristic
      name: Characteristic
      type: NATIVE_FILTER
      filterType: filter_select
      targets:
        - datasetUuid: 8fd11ada-4ba0-5d9e-87e4-fec6090ba602
          column: {name: characteristic}
      controlValues: {multiSelect: true, enableEmptyFilter: false, defaultToFirstItem: false, sortAscending: true}
      defaultDataMask:
        extraFormData: {}
        filterState: {}
      cascadeParentIds: []
      scope:
        rootPath: [ROOT_ID]
        excluded: [7, 8, 9]
      adhoc_filters:
        - {expressionType: SIMPLE, clause: WHERE, subject: term, operator: '!=', comparator: intercept}
    - id: NATIVE_FILTER-window_end
      name: Window end
      type: NATIVE_FILTER
      filterType: filter_time
      targets:
        - {}
      controlValues: {}
      defaultDataMask:
        extraFormData: {}
        filterState: {}
      cascadeParentIds: []
      scope:
        rootPath: [ROOT_ID]
        excluded: [9]
position:
  DASHBOARD_VERSION_KEY: v2
  ROOT_ID:
    id: ROOT_ID
    type: ROOT
    children: [GRID_ID]
  GRID_ID:
    id: GRID_ID
    type: GRID
    children: [HEADER-demands, ROW-demands_1, ROW-demands_2, HEADER-decomposition, ROW-decomposition_1, ROW-decomposition_2,
      HEADER-data_quality, ROW-data_quality_1, ROW-data_quality_2]
    parents: [ROOT_ID]
  HEADER-demands:
    id: HEADER-demands
    type: HEADER
    children: []
    parents: [ROOT_ID, GRID_ID]
    meta: {text: Demands, headerSize: MEDIUM_HEADER, background: BACKGROUND_TRANSPARENT}
  ROW-demands_1:
    id: ROW-demands_1
    type: ROW
    children: [CHART-demand, CHART-change_in_demand]
    parents: [ROOT_ID, GRID_ID]
    meta: {background: BACKGROUND_TRANSPARENT}
  CHART-demand:
    id: CHART-demand
    type: CHART
    children: []
    parents: [ROOT_ID, GRID_ID, ROW-demands_1]
    meta: {chartId: 1, uuid: dc4c7c56-63c8-5c5b-997c-500dcdcdf2b2, width: 6, height: 48}
  CHART-change_in_demand:
    id: CHART-change_in_demand
    type: CHART
    children: []
    parents: [ROOT_ID, GRID_ID, ROW-demands_1]
    meta: {chartId: 2, uuid: ef7dab5f-ee48-52ad-991a-1e2f06c9b7ce, width: 6, height: 48}
  ROW-demands_2:
    id: ROW-demands_2
    type: ROW
    children: [CHART-estimators]
    parents: [ROOT_ID, GRID_ID]
    meta: {background: BACKGROUND_TRANSPARENT}
  CHART-estimators:
    id: CHART-estimators
    type: CHART
    children: []
    parents: [ROOT_ID, GRID_ID, ROW-demands_2]
    meta: {chartId: 3, uuid: ebad631c-5d96-586f-b340-f220c9881223, width: 12, height: 60}
  HEADER-decomposition:
    id: HEADER-decomposition
    type: HEADER
    children: []
    parents: [ROOT_ID, GRID_ID]
    meta: {text: Decomposition, headerSize: MEDIUM_HEADER, background: BACKGROUND_TRANSPARENT}
  ROW-decomposition_1:
    id: ROW-decomposition_1
    type: ROW
    children: [CHART-decomposition]
    parents: [ROOT_ID, GRID_ID]
    meta: {background: BACKGROUND_TRANSPARENT}
  CHART-decomposition:
    id: CHART-decomposition
    type: CHART
    children: []
    parents: [ROOT_ID, GRID_ID, ROW-decomposition_1]
    meta: {chartId: 4, uuid: 780cc199-f299-5f22-8dbe-1648e6300077, width: 12, height: 48}
  ROW-decomposition_2:
    id: ROW-decomposition_2
    type: ROW
    children: [CHART-long_short, CHART-fixed_effects]
    parents: [ROOT_ID, GRID_ID]
    meta: {background: BACKGROUND_TRANSPARENT}
  CHART-long_short:
    id: CHART-long_short
    type: CHART
    children: []
    parents: [ROOT_ID, GRID_ID, ROW-decomposition_2]
    meta: {chartId: 5, uuid: 5ddbf23e-8f29-5583-8add-8800b8b2f2b1, width: 6, height: 48}
  CHART-fixed_effects:
    id: CHART-fixed_effects
    type: CHART
    children: []
    parents: [ROOT_ID, GRID_ID, ROW-decomposition_2]
    meta: {chartId: 6, uuid: ae7d55aa-06ba-5725-97bf-48eeeaff6c1f, width: 6, height: 48}
  HEADER-data_quality:
    id: HEADER-data_quality
    type: HEADER
    children: []
    parents: [ROOT_ID, GRID_ID]
    meta: {text: Data quality, headerSize: MEDIUM_HEADER, background: BACKGROUND_TRANSPARENT}
  ROW-data_quality_1:
    id: ROW-data_quality_1
    type: ROW
    children: [CHART-sample, CHART-fits]
    parents: [ROOT_ID, GRID_ID]
    meta: {background: BACKGROUND_TRANSPARENT}
  CHART-sample:
    id: CHART-sample
    type: CHART
    children: []
    parents: [ROOT_ID, GRID_ID, ROW-data_quality_1]
    meta: {chartId: 7, uuid: 082b64b3-84e6-5efd-b3eb-783343055432, width: 8, height: 40}
  CHART-fits:
    id: CHART-fits
    type: CHART
    children: []
    parents: [ROOT_ID, GRID_ID, ROW-data_quality_1]
    meta: {chartId: 8, uuid: cd15bdae-6c18-59df-9c44-be24001e9b3a, width: 4, height: 40}
  ROW-data_quality_2:
    id: ROW-data_quality_2
    type: ROW
    children: [CHART-input_issues]
    parents: [ROOT_ID, GRID_ID]
    meta: {background: BACKGROUND_TRANSPARENT}
  CHART-input_issues:
    id: CHART-input_issues
    type: CHART
    children: []
    parents: [ROOT_ID, GRID_ID, ROW-data_quality_2]
    meta: {chartId: 9, uuid: db75ed54-1be4-5ec1-bd8f-ff98fbc2e796, width: 12, height: 44}
