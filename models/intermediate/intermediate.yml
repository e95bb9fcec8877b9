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

  - name: int_score_changes
    description: The rows of int_scores, with each score of the calendar month before, and the change.
    data_tests:
      - unique_grain:
          arguments:
            columns: [firm_key, month_index]

  - name: int_sample
    description: >-
      One row for each specification, firm and return month that has regressors, with its weight, and its
      return if there is one. Rows with a return are the observations; the others serve forecasts.
    data_tests:
      - unique_grain:
          arguments:
            columns: [specification_key, firm_key, month_index]

  - name: int_regressors
    description: >-
      The rows of int_sample, with the scores, their changes, and the scores and weight that the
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

  - name: int_window_members
    description: >-
      One row for each window and each observation that it holds, with their keys and their names.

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
