exposures:
  - name: superset_dashboard
    label: Demand for firm characteristics
    type: dashboard
    description: >
      The Apache Superset dashboard in examples/superset/dashboard: demands over time, the
      decomposition of long-short returns, and data quality.
    depends_on:
      - ref('anomaly_decomposition')
      - ref('coefficients')
      - ref('input_issues')
      - ref('window_fits')
    owner:
      name: chardemand
