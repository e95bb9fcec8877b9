models:
  - name: standard_errors
    description: Robust errors of the estimates in coefficients.
    config: {contract: {enforced: true}}
    data_tests:
      - unique_grain:
          arguments:
            columns: [specification, window_months, window_end, estimator, kind, term, characteristic]
    columns:
      - name: specification
        data_type: varchar
        description: Name of the specification.
        data_tests: [not_null]
      - name: window_months
        data_type: integer
        description: Length of the window, in months.
      - name: window_end
        data_type: date
        description: Last day of the window's last return month.
        data_tests:
          - relationships: {arguments: {to: "ref('window_fits')", field: window_end}}
      - name: estimator
        data_type: varchar
        description: pooled, within, jackknife, recursive or two_way.
      - name: kind
        data_type: varchar
        description: heteroskedastic, by_firm, by_month, by_firm_and_month or driscoll_kraay.
      - name: term
        data_type: varchar
        description: intercept, beta (the slope on the score) or eta (the slope on its change).
      - name: characteristic
        data_type: varchar
        description: Name of the characteristic; null for the intercept.
      - name: std_error
        data_type: double
        description: Robust standard error; where it is null, null_reason says why.
      - name: t_stat
        data_type: double
        description: The estimate over its standard error.
      - name: p_value
        data_type: double
        description: Two-sided p-value from Student's t, with this kind's degrees of freedom.
      - name: null_reason
        data_type: varchar
        description: >-
          Why std_error is null, such as clusters that cannot identify a variance; otherwise null.

  - name: monthly_demands
    description: One cross-sectional regression a month.
    config: {contract: {enforced: true}}
    data_tests:
      - unique_grain:
          arguments:
            columns: [specification, month, term, characteristic]
    columns:
      - name: specification
        data_type: varchar
        description: Name of the specification.
        data_tests: [not_null]
      - name: month
        data_type: date
        description: Last day of the return month.
      - name: term
        data_type: varchar
        description: intercept, beta (the slope on the score) or eta (the slope on its change).
      - name: characteristic
        data_type: varchar
        description: Name of the characteristic; null for the intercept.
      - name: estimate
        data_type: double
        description: That month's slope or intercept.
      - name: std_error
        data_type: double
        description: Heteroskedastic standard error.
      - name: t_stat
        data_type: double
        description: The estimate over its standard error.

  - name: demand_summary
    description: Fama-MacBeth means of monthly_demands.
    config: {contract: {enforced: true}}
    data_tests:
      - unique_grain:
          arguments:
            columns: [specification, term, characteristic]
    columns:
      - name: specification
        data_type: varchar
        description: Name of the specification.
        data_tests: [not_null]
      - name: term
        data_type: varchar
        description: intercept, beta (the slope on the score) or eta (the slope on its change).
      - name: characteristic
        data_type: varchar
        description: Name of the characteristic; null for the intercept.
      - name: n_months
        data_type: bigint
        description: Months with an estimate.
      - name: estimate
        data_type: double
        description: Mean of the monthly estimates.
      - name: std_error
        data_type: double
        description: Newey-West standard error of the mean.
      - name: t_stat
        data_type: double
        description: The estimate over its standard error.
      - name: q_value
        data_type: double
        description: >-
          Benjamini-Hochberg false-discovery rate, over the specification's characteristics for this
          term.

  - name: demand_restriction
    description: >-
      A monthly test of the theory: next month's demand is this month's plus its change.
    config: {contract: {enforced: true}}
    data_tests:
      - unique_grain:
          arguments:
            columns: [specification, month, characteristic]
    columns:
      - name: specification
        data_type: varchar
        description: Name of the specification.
        data_tests: [not_null]
      - name: month
        data_type: date
        description: Last day of month m.
      - name: characteristic
        data_type: varchar
        description: Name of the characteristic.
      - name: gap
        data_type: double
        description: >-
          eta(m+1) - eta(m) - beta(m), with the first identity's eta; zero in equilibrium.
      - name: std_error
        data_type: double
        description: Standard error of the gap, clustered by firm.
      - name: t_stat
        data_type: double
        description: The gap over its standard error.

  - name: forecasts
    description: >-
      Each firm's expected return, from the window that ends the month before. Needs the extra
      forecasts.
    config: {contract: {enforced: true}}
    data_tests:
      - unique_grain:
          arguments:
            columns: [specification, window_months, estimator, month, firm_id]
    columns:
      - name: specification
        data_type: varchar
        description: Name of the specification.
        data_tests: [not_null]
      - name: window_months
        data_type: integer
        description: Length of the window, in months.
      - name: estimator
        data_type: varchar
        description: pooled, within, jackknife, recursive or two_way.
      - name: month
        data_type: date
        description: Last day of the month that is forecast.
      - name: firm_id
        data_type: varchar
        description: The firm's id, as given.
      - name: expected_return
        data_type: double
        description: >-
          The forecast: a log return, unless log_returns is false.
      - name: realized_return
        data_type: double
        description: The firm's return in that month; null if there is none yet.

  - name: forecast_summary
    description: The record of the forecasts that have a realized return.
    config: {contract: {enforced: true}}
    data_tests:
      - unique_grain:
          arguments:
            columns: [specification, window_months, estimator]
    columns:
      - name: specification
        data_type: varchar
        description: Name of the specification.
        data_tests: [not_null]
      - name: window_months
        data_type: integer
        description: Length of the window, in months.
      - name: estimator
        data_type: varchar
        description: pooled, within, jackknife, recursive or two_way.
      - name: n_forecasts
        data_type: bigint
        description: Forecasts with a realized return.
      - name: out_of_sample_r2
        data_type: double
        description: >-
          1 - Σ error² / Σ return²: the gain over a forecast of zero.
      - name: rank_correlation
        data_type: double
        description: Mean monthly Spearman correlation of forecast and return.
      - name: rank_correlation_t
        data_type: double
        description: Its Newey-West t-statistic.
      - name: long_short_return
        data_type: double
        description: >-
          The mean monthly spread of realized returns between the legs of a sort on the forecast. In
          log returns, this is not what a portfolio earns: see simple_return.
      - name: simple_return
        data_type: double
        description: >-
          Mean monthly simple return of the equally weighted portfolio sorted on the forecast,
          total losses included.
      - name: simple_t_stat
        data_type: double
        description: Its Newey-West t-statistic.
