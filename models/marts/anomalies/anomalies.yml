models:
  - name: long_short_returns
    description: >-
      Monthly returns of the portfolios sorted on the previous month's ranks. A month with an empty
      leg has no row.
    config: {contract: {enforced: true}}
    data_tests:
      - unique_grain:
          arguments:
            columns: [specification, characteristic, month]
    columns:
      - name: specification
        data_type: varchar
        description: Name of the specification.
        data_tests: [not_null]
      - name: characteristic
        data_type: varchar
        description: The characteristic that the portfolio is sorted on.
      - name: month
        data_type: date
        description: Last day of the return month.
      - name: n_high
        data_type: bigint
        description: Firms in the high leg.
      - name: n_low
        data_type: bigint
        description: Firms in the low leg.
      - name: high_return
        data_type: double
        description: >-
          The high leg's mean log return, which no portfolio earns; a simple one if log_returns is
          false.
      - name: low_return
        data_type: double
        description: The same for the low leg.
      - name: long_short_return
        data_type: double
        description: high_return less low_return.
        data_tests: [not_null]
      - name: high_simple_return
        data_type: double
        description: The high leg's mean simple return, which a portfolio would earn.
      - name: low_simple_return
        data_type: double
        description: The low leg's mean simple return.
      - name: long_short_simple_return
        data_type: double
        description: high_simple_return less low_simple_return.

  - name: long_short_summary
    description: The mean return of each sorted portfolio.
    config: {contract: {enforced: true}}
    data_tests:
      - unique_grain:
          arguments:
            columns: [specification, characteristic]
    columns:
      - name: specification
        data_type: varchar
        description: Name of the specification.
        data_tests: [not_null]
      - name: characteristic
        data_type: varchar
        description: The characteristic that the portfolio is sorted on.
      - name: n_months
        data_type: bigint
        description: Months in which the sort has two legs.
      - name: mean_return
        data_type: double
        description: >-
          Mean monthly spread of log returns, as the decomposition needs; of simple ones if
          log_returns is false.
      - name: std_error
        data_type: double
        description: Newey-West standard error of the mean.
      - name: t_stat
        data_type: double
        description: The estimate over its standard error.
      - name: annual_sharpe
        data_type: double
        description: >-
          √12 times mean_return over the standard deviation (divisor n - 1) of the same returns.
      - name: q_value
        data_type: double
        description: >-
          Benjamini-Hochberg false-discovery rate of t_stat, over the specification's
          characteristics.
      - name: mean_simple_return
        data_type: double
        description: Mean monthly long-short simple return, which a portfolio would earn.
      - name: simple_std_error
        data_type: double
        description: Newey-West standard error of mean_simple_return.
      - name: simple_t_stat
        data_type: double
        description: mean_simple_return over its standard error.
      - name: simple_annual_sharpe
        data_type: double
        description: The annual Sharpe ratio of the simple returns.
      - name: simple_return
        data_type: double
        description: The same as mean_simple_return, under the name that forecast_summary uses.
      - name: simple_q_value
        data_type: double
        description: >-
          Benjamini-Hochberg false-discovery rate of simple_t_stat, over the specification's
          characteristics.

  - name: portfolio_exposures
    description: >-
      Each sorted portfolio's monthly spread in every regressor, beside its Gaussian limit.
    config: {contract: {enforced: true}}
    data_tests:
      - unique_grain:
          arguments:
            columns: [specification, characteristic, exposure_to, month]
    columns:
      - name: specification
        data_type: varchar
        description: Name of the specification.
        data_tests: [not_null]
      - name: characteristic
        data_type: varchar
        description: The characteristic that the portfolio is sorted on.
      - name: exposure_to
        data_type: varchar
        description: The characteristic whose regressors are spread.
      - name: month
        data_type: date
        description: Last day of the return month.
      - name: psi
        data_type: double
        description: Ψ, the high leg's mean score less the low leg's.
      - name: phi
        data_type: double
        description: Φ, the same for the score's change; null when changes are off.
      - name: gaussian_psi
        data_type: double
        description: The limit of Ψ for many firms with Gaussian scores.
      - name: gaussian_phi
        data_type: double
        description: The limit of Φ for many firms with Gaussian scores.

  - name: anomaly_decomposition
    description: >-
      Each sorted portfolio's mean return over a window, split exactly into the terms of that
      window's fit.
    config: {contract: {enforced: true}}
    data_tests:
      - unique_grain:
          arguments:
            columns: [specification, window_months, window_end, estimator, characteristic]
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
        description: within, jackknife or recursive.
      - name: characteristic
        data_type: varchar
        description: The characteristic that the portfolio is sorted on.
      - name: mean_return
        data_type: double
        description: >-
          Mean monthly spread of log returns (simple if log_returns is false): the sum of the next
          six columns.
      - name: fixed_effect_term
        data_type: double
        description: Λ, the spread of the fixed effects.
      - name: own_level_term
        data_type: double
        description: βΨ of the sort's own characteristic.
      - name: own_change_term
        data_type: double
        description: ηΦ of the sort's own characteristic.
      - name: cross_level_term
        data_type: double
        description: Sum of βΨ over the other characteristics.
      - name: cross_change_term
        data_type: double
        description: Sum of ηΦ over the other characteristics.
      - name: residual_term
        data_type: double
        description: Ξ, the spread of the residuals.
        data_tests: [not_null]
      - name: gaussian_loading
        data_type: double
        description: >-
          g·β, the paper's approximation of own_level_term. Under score_method uniform or none, the
          window's mean own gaussian_psi takes the place of g.
      - name: gaussian_remainder
        data_type: double
        description: mean_return less fixed_effect_term and gaussian_loading.

  - name: anomaly_summary
    description: The decomposition, averaged over the windows.
    config: {contract: {enforced: true}}
    data_tests:
      - unique_grain:
          arguments:
            columns: [specification, window_months, estimator, characteristic]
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
        description: within, jackknife or recursive.
      - name: characteristic
        data_type: varchar
        description: The characteristic that the portfolio is sorted on.
      - name: mean_return
        data_type: double
        description: >-
          Mean monthly spread of log returns (simple if log_returns is false): the sum of the next
          six columns.
      - name: fixed_effect_term
        data_type: double
        description: Λ, the spread of the fixed effects.
      - name: own_level_term
        data_type: double
        description: βΨ of the sort's own characteristic.
      - name: own_change_term
        data_type: double
        description: ηΦ of the sort's own characteristic.
      - name: cross_level_term
        data_type: double
        description: Sum of βΨ over the other characteristics.
      - name: cross_change_term
        data_type: double
        description: Sum of ηΦ over the other characteristics.
      - name: residual_term
        data_type: double
        description: Ξ, the spread of the residuals.
      - name: cross_level_covariance
        data_type: double
        description: >-
          The part of cross_level_term that is covariance over windows; the rest is products of
          means.
      - name: cross_change_covariance
        data_type: double
        description: The same part of cross_change_term.
      - name: lemma_approximation
        data_type: double
        description: >-
          The paper's large-N formula for mean_return, as printed. Under score_method uniform or
          none, each regressor's Gaussian limit takes the place of g times its correlation.

  - name: return_dispersion
    description: How far the firms' mean returns lie apart in each window.
    config: {contract: {enforced: true}}
    data_tests:
      - unique_grain:
          arguments:
            columns: [specification, window_months, window_end]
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
      - name: n_firms
        data_type: bigint
        description: Firms in the window.
      - name: std_dev
        data_type: double
        description: Standard deviation of the firms' mean returns, with divisor N.
