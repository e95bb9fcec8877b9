models:
  - name: int_forecasts
    description: One row for each fit and firm, with the next month's expected and realized return.
    data_tests:
      - unique_grain:
          arguments:
            columns: [specification_key, window_months, end_index, estimator, firm_key]

  - name: int_forecast_means
    description: >-
      One row for each specification, length and estimator, with the record of all its forecasts.
    data_tests:
      - unique_grain:
          arguments:
            columns: [specification, window_months, estimator]

  - name: int_optimal_weights
    description: One row for each firm in each length's last window, with its mean-variance weight.
    data_tests:
      - unique_grain:
          arguments:
            columns: [specification, window_months, window_end, firm_id]

  - name: int_nonlinear_fits
    description: >-
      All that the nonlinear fits give, so that each is made once. For each window and model, one
      row of part `fit`, one of part `importance` for each characteristic, and one of part `curve`
      for each characteristic and score.
    data_tests:
      - unique_grain:
          arguments:
            columns: [specification, window_months, window_end, model, part, characteristic, score]
