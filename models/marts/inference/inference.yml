models:
  - name: standard_errors
    description: Robust errors of the estimates in coefficients.
    data_tests:
      - unique_grain:
          arguments:
            columns: [specification, window_months, window_end, estimator, kind, term, characteristic]
    columns:
      - name: specification
        description: Name of the specification.
      - name: window_months
        description: Length of the window, in months.
      - name: window_end
        description: Last day of the window's last return month.
      - name: estimator
        description: pooled, within, jackknife or two_way.
      - name: kind
        description: heteroskedastic, by_firm, by_month, by_firm_and_month or driscoll_kraay.
      - name: term
        description: intercept, beta (the slope on the score) or eta (the slope on its change).
      - name: characteristic
        description: Name of the characteristic; null for the intercept.
      - name: std_error
        description: Robust standard error; null if the estimate is, or the variance is negative.
      - name: t_stat
        description: The estimate over its standard error.
      - name: p_value
        description: Two-sided p-value from Student's t, with this kind's degrees of freedom.

  - name: monthly_demands
    description: One cross-sectional regression a month. Needs the extra monthly_demands.
    data_tests:
      - unique_grain:
          arguments:
            columns: [specification, month, term, characteristic]
    columns:
      - name: specification
        description: Name of the specification.
      - name: month
        description: Last day of the return month.
      - name: term
        description: intercept, beta (the slope on the score) or eta (the slope on its change).
      - name: characteristic
        description: Name of the characteristic; null for the intercept.
      - name: estimate
        description: That month's slope or intercept.
      - name: std_error
        description: Heteroskedastic standard error.
      - name: t_stat
        description: The estimate over its standard error.

  - name: demand_summary
    description: Fama-MacBeth means of monthly_demands.
    data_tests:
      - unique_grain:
          arguments:
            columns: [specification, term, characteristic]
    columns:
      - name: specification
        description: Name of the specification.
      - name: term
        description: intercept, beta (the slope on the score) or eta (the slope on its change).
      - name: characteristic
        description: Name of the characteristic; null for the intercept.
      - name: n_months
        description: Months with an estimate.
      - name: estimate
        description: Mean of the monthly estimates.
      - name: std_error
        description: Newey-West standard error of the mean.
      - name: t_stat
        description: The estimate over its standard error.

  - name: demand_restriction
    description: >-
      A monthly test of the theory: next month's demand is this month's plus its change. Needs the
      extra monthly_demands.
    data_tests:
      - unique_grain:
          arguments:
            columns: [specification, month, characteristic]
    columns:
      - name: specification
        description: Name of the specification.
      - name: month
        description: Last day of month m.
      - name: characteristic
        description: Name of the characteristic.
      - name: gap
        description: >-
          eta(m+1) - eta(m) - beta(m), with the first identity's eta; zero in equilibrium.
      - name: std_error
        description: Standard error of the gap, clustered by firm.
      - name: t_stat
        description: The gap over its standard error.

  - name: forecasts
    description: >-
      Each firm's expected return, from the window that ends the month before. Needs the extra
      forecasts.
    data_tests:
      - unique_grain:
          arguments:
            columns: [specification, window_months, estimator, month, firm_id]
    columns:
      - name: specification
        description: Name of the specification.
      - name: window_months
        description: Length of the window, in months.
      - name: estimator
        description: pooled, within, jackknife or two_way.
      - name: month
        description: Last day of the month that is forecast.
      - name: firm_id
        description: The firm's id, as given.
      - name: expected_return
        description: >-
          The forecast: a log return, unless log_returns is false.
      - name: realized_return
        description: The firm's return in that month; null if there is none yet.

  - name: forecast_summary
    description: The record of the forecasts that have a realized return.
    data_tests:
      - unique_grain:
          arguments:
            columns: [specification, window_months, estimator]
    columns:
      - name: specification
        description: Name of the specification.
      - name: window_months
        description: Length of the window, in months.
      - name: estimator
        description: pooled, within, jackknife or two_way.
      - name: n_forecasts
        description: Forecasts with a realized return.
      - name: out_of_sample_r2
        description: >-
          1 - Σ error² / Σ return²: the gain over a forecast of zero.
      - name: rank_correlation
        description: Mean monthly Spearman correlation of forecast and return.
      - name: rank_correlation_t
        description: Its Newey-West t-statistic.
      - name: long_short_return
        description: Mean monthly return of the equally weighted portfolio sorted on the forecast.
