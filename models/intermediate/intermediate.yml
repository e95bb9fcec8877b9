models:
  - name: int_characteristics
    description: One row for each characteristic, with its name.
    data_tests:
      - unique_grain:
          arguments:
            columns: [characteristic_key]

  - name: int_terms
    description: One row for each specification's return (term 0) and regressors, with their names.
    data_tests:
      - unique_grain:
          arguments:
            columns: [specification_key, term_key]

  - name: int_firms
    description: One row for each firm, with its id.
    data_tests:
      - unique_grain:
          arguments:
            columns: [firm_key]

  - name: int_windows
    description: One row for each specification, window length and end month.
    data_tests:
      - unique_grain:
          arguments:
            columns: [specification_key, window_months, end_index]

  - name: int_scores
    description: >-
      One row for each scored firm-month, with each characteristic's raw value and score.
      Where the score cannot serve the sorts, the normal quantile of the rank stands beside it.
    data_tests:
      - unique_grain:
          arguments:
            columns: [firm_key, month_index]

  - name: int_sample
    description: >-
      One row for each specification, firm and return month that has regressors, with its return if
      there is one.
    data_tests:
      - unique_grain:
          arguments:
            columns: [specification_key, firm_key, month_index]

  - name: int_regressors
    description: >-
      The rows of int_sample, with the scores, their changes, and the quantiles and stake that the
      sorts use.
    data_tests:
      - unique_grain:
          arguments:
            columns: [specification_key, firm_key, month_index]

  - name: int_observations
    description: The rows of int_regressors that have a return.
    data_tests:
      - unique_grain:
          arguments:
            columns: [specification_key, firm_key, month_index]

  - name: int_running_sums
    description: >-
      One row for each specification, firm and month, from the one before the firm's entry until no
      window holds it, with its observations summed to date.
    data_tests:
      - unique_grain:
          arguments:
            columns: [specification_key, firm_key, month_index]

  - name: int_firm_means
    description: >-
      One row for each specification, length, end month and firm, with the firm's means over those
      months. Lengths include the jackknife's halves.
    data_tests:
      - unique_grain:
          arguments:
            columns: [specification_key, window_months, end_index, firm_key]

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
