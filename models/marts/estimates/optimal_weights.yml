models:
  - name: optimal_weights
    description: >-
      The mean-variance portfolio of an agent whose beliefs come from the last window. Empty unless
      extras holds optimal_weights.
    config: {contract: {enforced: true}}
    data_tests:
      - unique_grain:
          arguments:
            columns: [specification, window_months, window_end, firm_id]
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
      - name: firm_id
        data_type: varchar
        description: The firm's id, as given.
      - name: weight
        data_type: double
        description: >-
          Share of wealth; the weights sum to the budget. Null if the window has fewer than two
          months that can be fitted, or leaves no residual risk.
      - name: constant_part
        data_type: double
        description: The part of the weight that does not multiply the firm's scores (f1).
      - name: characteristic_part
        data_type: double
        description: The firm's scores times their loadings (c·f2); the rest of the weight.
