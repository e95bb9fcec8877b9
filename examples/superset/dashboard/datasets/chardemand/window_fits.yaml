table_name: window_fits
main_dttm_col: window_end
columns:
  - {column_name: specification, type: TEXT}
  - {column_name: window_months, type: BIGINT}
  - {column_name: window_end, type: DATE, is_dttm: true}
  - {column_name: estimator, type: TEXT}
  - {column_name: n_obs, type: BIGINT}
  - {column_name: n_firms, type: BIGINT}
  - {column_name: r2, type: DOUBLE PRECISION}
  - {column_name: status, type: TEXT}
metrics:
  - {metric_name: firms, verbose_name: Firms, expression: AVG(n_firms)}
  - {metric_name: observations_a_month, verbose_name: Observations a month, expression: AVG(1.0 * n_obs / window_months)}
  - {metric_name: windows, verbose_name: Windows, expression: COUNT(*)}
uuid: 1e417626-e0af-5891-97d2-1a490fe2e29e
database_uuid: 404f2413-bd57-5583-94ef-f823dedee141
version: 1.0.0
