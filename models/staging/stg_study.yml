models:
  - name: stg_study
    description: >-
      One row, of JSON: the resolved settings, what the reader found, and the plan that SQL models
      may know.
    data_tests:
      - unique_grain:
          arguments:
            columns: [plan]
