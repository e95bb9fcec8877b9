models:
  - name: int_observations
    description: >-
      The rows of int_regressors that have a return, where the rolling estimators fit them.
    data_tests:
      - unique_grain:
          arguments:
            columns: [specification_key, firm_key, month_index]

  - name: int_windows
    description: >-
      One row for each specification, window length and end month, with the lengths of the window's
      two halves where an estimator needs them, and the firms of the specification's largest month.
    data_tests:
      - unique_grain:
          arguments:
            columns: [specification_key, window_months, end_index]

  - name: int_window_members
    description: >-
      One row for each window and each observation that it holds, with their keys and their names.

  - name: int_firm_spans
    description: >-
      One row for each specification and firm, with the months over which it needs running sums.
    data_tests:
      - unique_grain:
          arguments:
            columns: [specification_key, firm_key]

  - name: int_summands
    description: >-
      One row for each observation, with its weight, and its return and regressors times that
      weight. A column that may hold outliers is cut into parts.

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
      One row for each specification, length, end month and firm, with the firm's weighted means over those
      months. Lengths include the jackknife's halves.
    data_tests:
      - unique_grain:
          arguments:
            columns: [specification_key, window_months, end_index, firm_key]

  - name: int_window_coverage
    description: >-
      Under dynamic entry, one row for each window and characteristic, with its coverage and whether
      it is fitted.
    data_tests:
      - unique_grain:
          arguments:
            columns: [specification_key, window_months, end_index, sort_key]

  - name: int_fits
    description: >-
      One row for each window and estimator, with the solved fit. slope_j multiplies x_j, and is 0
      where there is no estimate.
    data_tests:
      - unique_grain:
          arguments:
            columns: [specification_key, window_months, end_index, estimator]

  - name: int_fixed_effects
    description: >-
      One row for each window and firm, with its mean return and its fixed effect under each
      estimator.
    data_tests:
      - unique_grain:
          arguments:
            columns: [specification_key, window_months, end_index, firm_key]

  - name: int_effect_statistics
    description: >-
      One row for each window and estimator with fixed effects. It has their quantiles and standard
      deviation, and in effect_totals their spread in each sort, summed over the window's months.
    data_tests:
      - unique_grain:
          arguments:
            columns: [specification_key, window_months, end_index, estimator]

  - name: int_decompositions
    description: >-
      One row for each fit with fixed effects and each sort: the terms of its return, and the
      window's share of the summary's covariances.
    data_tests:
      - unique_grain:
          arguments:
            columns: [specification, window_months, window_end, estimator, characteristic]

  - name: int_rolling_demands
    description: >-
      One row for each window and test, with the mean slope over its months.
    data_tests:
      - unique_grain:
          arguments:
            columns: [specification, window_months, window_end, effect, characteristic]
