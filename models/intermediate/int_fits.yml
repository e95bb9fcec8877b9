models:
  - name: int_monthly_sums
    description: >-
      One row for each specification and month: centred cross-products, coverage, and the sorts'
      legs and spreads, as flat lists.
    data_tests:
      - unique_grain:
          arguments:
            columns: [specification_key, month_index]

  - name: int_window_sums
    description: >-
      One row for each specification, length and end month, with the firm means' cross-products.
    data_tests:
      - unique_grain:
          arguments:
            columns: [specification_key, window_months, end_index]

  - name: int_two_way_sums
    description: >-
      One row for each window, with the cross-products of its firm-demeaned month dummies. Empty
      unless two_way is on.
    data_tests:
      - unique_grain:
          arguments:
            columns: [specification_key, window_months, end_index]

  - name: int_fits
    description: One row for each window and estimator, with the solved fit.
    data_tests:
      - unique_grain:
          arguments:
            columns: [specification_key, window_months, end_index, estimator]

  - name: int_fixed_effects
    description: One row for each fit and firm, with its fixed effect.
    data_tests:
      - unique_grain:
          arguments:
            columns: [fit_key, firm_key]

  - name: int_effect_spreads
    description: >-
      One row for each fit with fixed effects, with their spread in each sort, summed over the
      window's months.
    data_tests:
      - unique_grain:
          arguments:
            columns: [fit_key]

  - name: int_monthly_fits
    description: >-
      One row for each specification, month, term and characteristic. The term gap holds the
      theory's restriction.
    data_tests:
      - unique_grain:
          arguments:
            columns: [specification, month, term, characteristic]

  - name: int_forecasts
    description: One row for each fit and firm, with the next month's expected and realized return.
    data_tests:
      - unique_grain:
          arguments:
            columns: [fit_key, firm_key]

  - name: int_forecast_months
    description: >-
      One row for each specification, length, estimator and month, with that month's forecasting
      record.
    data_tests:
      - unique_grain:
          arguments:
            columns: [specification, window_months, estimator, month_index]
