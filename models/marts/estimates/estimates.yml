models:
  - name: coefficients
    description: >-
      Each window's estimates, with classical errors. eta is the scaled demand for a characteristic,
      and beta its change.
    data_tests:
      - unique_grain:
          arguments:
            columns: [specification, window_months, window_end, estimator, term, characteristic]
    columns:
      - name: specification
        description: Name of the specification.
      - name: window_months
        description: Length of the window, in months.
      - name: window_end
        description: Last day of the window's last return month.
      - name: estimator
        description: pooled, within, jackknife or two_way.
      - name: term
        description: intercept, beta (the slope on the score) or eta (the slope on its change).
      - name: characteristic
        description: Name of the characteristic; null for the intercept.
      - name: estimate
        description: >-
          Monthly return for one unit of the regressor; null if the term is collinear or the window
          too thin.
      - name: std_error
        description: Classical standard error. standard_errors holds the robust ones.
      - name: t_stat
        description: The estimate over its standard error.
      - name: p_value
        description: Two-sided p-value from Student's t.

  - name: window_fits
    description: The size, fit and status of each window's regression.
    data_tests:
      - unique_grain:
          arguments:
            columns: [specification, window_months, window_end, estimator]
    columns:
      - name: specification
        description: Name of the specification.
      - name: window_months
        description: Length of the window, in months.
      - name: window_end
        description: Last day of the window's last return month.
      - name: estimator
        description: pooled, within, jackknife or two_way.
      - name: n_obs
        description: Firm-months in the window.
      - name: n_firms
        description: Firms in the window, those seen once included.
      - name: df_resid
        description: Residual degrees of freedom.
      - name: r2
        description: R², on the return less whatever the estimator absorbs.
      - name: adj_r2
        description: 1 - (1 - r2)(n_obs - 1) / df_resid.
      - name: condition_number
        description: >-
          Largest over smallest eigenvalue of the fitted terms' cross-products, scaled to a unit
          diagonal.
      - name: status
        description: ok, collinear (some estimates are null) or too_few_observations (all are).
      - name: changes_f
        description: Classical F statistic that every eta is zero.
      - name: changes_p
        description: p-value of changes_f.
      - name: effects_f
        description: >-
          F statistic that the effects are equal, against the pooled fit; within and two_way only.
      - name: effects_p
        description: p-value of effects_f.

  - name: fixed_effects
    description: >-
      Each firm's fixed effect in each window: the change in the demand that no characteristic
      explains.
    data_tests:
      - unique_grain:
          arguments:
            columns: [specification, window_months, window_end, estimator, firm_id]
    columns:
      - name: specification
        description: Name of the specification.
      - name: window_months
        description: Length of the window, in months.
      - name: window_end
        description: Last day of the window's last return month.
      - name: estimator
        description: within or jackknife.
      - name: firm_id
        description: The firm's id, as given.
      - name: n_obs
        description: The firm's months in the window.
      - name: alpha
        description: The firm's mean return less the slopes times its mean regressors.

  - name: fixed_effect_quantiles
    description: The distribution of each window's fixed effects over firms.
    data_tests:
      - unique_grain:
          arguments:
            columns: [specification, window_months, window_end, estimator]
    columns:
      - name: specification
        description: Name of the specification.
      - name: window_months
        description: Length of the window, in months.
      - name: window_end
        description: Last day of the window's last return month.
      - name: estimator
        description: within or jackknife.
      - name: p10
        description: 10th percentile, linearly interpolated.
      - name: p25
        description: 25th percentile, linearly interpolated.
      - name: p50
        description: 50th percentile, linearly interpolated.
      - name: p75
        description: 75th percentile, linearly interpolated.
      - name: p90
        description: 90th percentile, linearly interpolated.
      - name: std_dev
        description: Standard deviation, with divisor N - 1.

  - name: window_characteristics
    description: Which characteristics each window fits, for specifications with dynamic entry.
    data_tests:
      - unique_grain:
          arguments:
            columns: [specification, window_months, window_end, characteristic]
    columns:
      - name: specification
        description: Name of the specification.
      - name: window_months
        description: Length of the window, in months.
      - name: window_end
        description: Last day of the window's last return month.
      - name: characteristic
        description: Name of the characteristic.
      - name: coverage
        description: >-
          The least, over the window's months, of the share of observations that have the
          characteristic.
      - name: is_included
        description: >-
          Whether coverage reaches min_coverage, so that the window fits the characteristic.
