models:
  - name: long_short_returns
    description: >-
      Monthly returns of the portfolios sorted on the previous month's ranks. A month with an empty
      leg has no row.
    data_tests:
      - unique_grain:
          arguments:
            columns: [specification, characteristic, month]
    columns:
      - name: specification
        description: Name of the specification.
      - name: characteristic
        description: The characteristic that the portfolio is sorted on.
      - name: month
        description: Last day of the return month.
      - name: n_high
        description: Firms in the high leg.
      - name: n_low
        description: Firms in the low leg.
      - name: high_return
        description: >-
          The high leg's mean return: log, unless log_returns is false.
      - name: low_return
        description: The low leg's mean return.
      - name: long_short_return
        description: high_return less low_return.

  - name: long_short_summary
    description: The mean return of each sorted portfolio.
    data_tests:
      - unique_grain:
          arguments:
            columns: [specification, characteristic]
    columns:
      - name: specification
        description: Name of the specification.
      - name: characteristic
        description: The characteristic that the portfolio is sorted on.
      - name: n_months
        description: Months in which the sort has two legs.
      - name: mean_return
        description: Mean monthly long-short return.
      - name: std_error
        description: Newey-West standard error of the mean.
      - name: t_stat
        description: The estimate over its standard error.
      - name: annual_sharpe
        description: √12 times the mean over the standard deviation (divisor n - 1).

  - name: portfolio_exposures
    description: >-
      Each sorted portfolio's monthly spread in every regressor, beside its Gaussian limit.
    data_tests:
      - unique_grain:
          arguments:
            columns: [specification, characteristic, exposure_to, month]
    columns:
      - name: specification
        description: Name of the specification.
      - name: characteristic
        description: The characteristic that the portfolio is sorted on.
      - name: exposure_to
        description: The characteristic whose regressors are spread.
      - name: month
        description: Last day of the return month.
      - name: psi
        description: Ψ, the high leg's mean score less the low leg's.
      - name: phi
        description: Φ, the same for the score's change; null when changes are off.
      - name: gaussian_psi
        description: The limit of Ψ for many firms with Gaussian scores.
      - name: gaussian_phi
        description: The limit of Φ for many firms with Gaussian scores.

  - name: anomaly_decomposition
    description: >-
      Each sorted portfolio's mean return over a window, split exactly into the terms of that
      window's fit.
    data_tests:
      - unique_grain:
          arguments:
            columns: [specification, window_months, window_end, estimator, characteristic]
    columns:
      - name: specification
        description: Name of the specification.
      - name: window_months
        description: Length of the window, in months.
      - name: window_end
        description: Last day of the window's last return month.
      - name: estimator
        description: within or jackknife.
      - name: characteristic
        description: The characteristic that the portfolio is sorted on.
      - name: mean_return
        description: >-
          Mean monthly long-short return: the sum of the next six columns.
      - name: fixed_effect_term
        description: Λ, the spread of the fixed effects.
      - name: own_level_term
        description: βΨ of the sort's own characteristic.
      - name: own_change_term
        description: ηΦ of the sort's own characteristic.
      - name: cross_level_term
        description: Sum of βΨ over the other characteristics.
      - name: cross_change_term
        description: Sum of ηΦ over the other characteristics.
      - name: residual_term
        description: Ξ, the spread of the residuals.
      - name: gaussian_loading
        description: g·β, the paper's approximation of own_level_term.
      - name: gaussian_remainder
        description: mean_return less fixed_effect_term and gaussian_loading.

  - name: anomaly_summary
    description: The decomposition, averaged over the windows.
    data_tests:
      - unique_grain:
          arguments:
            columns: [specification, window_months, estimator, characteristic]
    columns:
      - name: specification
        description: Name of the specification.
      - name: window_months
        description: Length of the window, in months.
      - name: estimator
        description: within or jackknife.
      - name: characteristic
        description: The characteristic that the portfolio is sorted on.
      - name: mean_return
        description: >-
          Mean monthly long-short return: the sum of the next six columns.
      - name: fixed_effect_term
        description: Λ, the spread of the fixed effects.
      - name: own_level_term
        description: βΨ of the sort's own characteristic.
      - name: own_change_term
        description: ηΦ of the sort's own characteristic.
      - name: cross_level_term
        description: Sum of βΨ over the other characteristics.
      - name: cross_change_term
        description: Sum of ηΦ over the other characteristics.
      - name: residual_term
        description: Ξ, the spread of the residuals.
      - name: cross_level_covariance
        description: >-
          The part of cross_level_term that is covariance over windows; the rest is products of
          means.
      - name: cross_change_covariance
        description: The same part of cross_change_term.
      - name: lemma_approximation
        description: The paper's large-N formula for mean_return, as printed.

  - name: return_dispersion
    description: How far the firms' mean returns lie apart in each window.
    data_tests:
      - unique_grain:
          arguments:
            columns: [specification, window_months, window_end]
    columns:
      - name: specification
        description: Name of the specification.
      - name: window_months
        description: Length of the window, in months.
      - name: window_end
        description: Last day of the window's last return month.
      - name: n_firms
        description: Firms in the window.
      - name: std_dev
        description: Standard deviation of the firms' mean returns, with divisor N.
