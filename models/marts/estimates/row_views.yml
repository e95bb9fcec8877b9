models:
  - name: scores
    description: Each characteristic's score, for every firm and month of the scored universe.
    data_tests:
      - unique_grain:
          arguments:
            columns: [firm_id, month, characteristic]
    columns:
      - name: firm_id
        description: The firm's id, as given.
      - name: month
        description: Last day of the month at whose end the value was known.
      - name: characteristic
        description: Name of the characteristic.
      - name: raw_value
        description: The value before scoring; null if missing.
      - name: score
        description: The value's score among that month's firms, by score_method.
      - name: score_change
        description: The score less the previous calendar month's; null after a gap.

  - name: window_members
    description: The observations that each window holds.
    data_tests:
      - unique_grain:
          arguments:
            columns: [specification, window_months, window_end, firm_id, month]
    columns:
      - name: specification
        description: Name of the specification.
      - name: window_months
        description: Length of the window, in months.
      - name: window_end
        description: Last day of the window's last return month.
      - name: firm_id
        description: The firm's id, as given.
      - name: month
        description: Last day of the return month.

  - name: demeaned_observations
    description: Each window's returns and regressors, less the firm's mean over that window.
    data_tests:
      - unique_grain:
          arguments:
            columns: [specification, window_months, window_end, firm_id, month, term, characteristic]
    columns:
      - name: specification
        description: Name of the specification.
      - name: window_months
        description: Length of the window, in months.
      - name: window_end
        description: Last day of the window's last return month.
      - name: firm_id
        description: The firm's id, as given.
      - name: month
        description: Last day of the return month.
      - name: term
        description: return, beta (the score) or eta (its change).
      - name: characteristic
        description: Name of the characteristic; null for the return.
      - name: value
        description: The value less the firm's window mean.
