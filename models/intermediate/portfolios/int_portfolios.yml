models:
  - name: int_portfolios
    description: >-
      One row for each long-only portfolio of each sort, with its names, the shares of firms between
      which it lies (null at an open end), and its leg in its high_minus_low spread: 1, 0 or -1.
    data_tests:
      - unique_grain:
          arguments: {columns: [portfolio_key]}

  - name: int_sort_values
    description: >-
      One row for each sort, return month and firm that was scored the month before, with the values
      and weight of that earlier month. A single sort's second value is 0.

  - name: int_breakpoints
    description: >-
      One row for each portfolio and return month, with the range of each value that it holds: above
      one breakpoint, and up to and including the next.
    data_tests:
      - unique_grain:
          arguments: {columns: [portfolio_key, month_index]}

  - name: int_portfolio_members
    description: >-
      The rows of int_sort_values, with their portfolio (null without breakpoints), their return,
      and their weight where it counts: beside a return, and above 0.

  - name: int_portfolio_months
    description: >-
      One row for each portfolio and month with members, with its return and turnover under both
      weightings. The firms without breakpoints make a row whose portfolio is null.

  - name: int_portfolio_returns
    description: >-
      The rows of int_portfolio_months for each weighting, with names, and the high_minus_low
      spreads, whose n_members is null.
    data_tests:
      - unique_grain:
          arguments: {columns: [sort, weighting, portfolio, month_index]}

  - name: int_factor_fits
    description: >-
      One row for each sort, weighting, model, portfolio and term. The row without a portfolio holds
      the GRS test, and counts the months that the factors lack. better_lag is null unless the
      factors seem to be a month off.
    data_tests:
      - unique_grain:
          arguments: {columns: [sort, weighting, model, portfolio, term]}

  - name: int_portfolio_issues
    description: The rows of input_issues that concern sorts and factors.

  - name: int_characteristic_statistics
    description: >-
      One row for each characteristic, with its summary, and for each pair, with their correlation.
    data_tests:
      - unique_grain:
          arguments: {columns: [characteristic, other_characteristic]}
