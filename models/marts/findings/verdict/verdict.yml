models:
  - name: verdicts
    description: >-
      Whether each characteristic earns a premium, and whether it is demanded, from one
      cross-section a month. These are the figures to quote. Controls have no rows.
    config: {contract: {enforced: true}}
    data_tests:
      - unique_grain:
          arguments:
            columns: [specification, effect, characteristic]
    columns:
      - name: specification
        data_type: varchar
        description: Name of the specification.
      - name: effect
        data_type: varchar
        description: premium (of the score's level) or demand (of a rise in the score).
      - name: characteristic
        data_type: varchar
        description: Name of the characteristic.
      - name: verdict
        data_type: varchar
        description: found, fragile, like_reversal, not_found or untested.
        data_tests:
          - accepted_values:
              arguments: {values: [found, fragile, like_reversal, not_found, untested]}
      - name: reason
        data_type: varchar
        description: Why, in one sentence.
        data_tests: [not_null]
      - name: estimate
        data_type: double
        description: >-
          Simple return a month for one unit of score, where 0.01 is 1%. It is the mean of the
          monthly slopes, weighted by their information.
      - name: std_error
        data_type: double
        description: Its standard error; null where df is under 2.
      - name: df
        data_type: double
        description: >-
          Degrees of freedom, one less than the number of months that count in effect.
      - name: low
        data_type: double
        description: Lower end of the 95% interval.
      - name: high
        data_type: double
        description: Upper end of the 95% interval.
      - name: p_value
        data_type: double
        description: >-
          Two-sided p-value from Student's t. A demand's is the larger of two, so that a premium
          cannot pass for one.
      - name: adjusted_p
        data_type: double
        description: >-
          Holm's p-value over all of the specification's tests. The verdict rests on it.
      - name: n_months
        data_type: bigint
        description: Number of months that have a slope.
      - name: t_stat
        data_type: double
        description: The estimate over its standard error.
      - name: mean_firms
        data_type: double
        description: Mean number of firms in this effect's fit, over those months.
      - name: mean_r2
        data_type: double
        description: Mean R² of this effect's fit, over those months.
      - name: first_month
        data_type: date
        description: Last day of the first month that has a slope.
      - name: last_month
        data_type: date
        description: Last day of the last month that has a slope.
      - name: overturned_by
        data_type: varchar
        description: >-
          For a fragile finding, the choices of verdict_paths that overturn it, with commas between.

  - name: verdict_paths
    description: >-
      Each test of verdicts under every mix of four choices: 36 paths, or fewer without a market
      value.
    config: {contract: {enforced: true}}
    data_tests:
      - unique_grain:
          arguments:
            columns: [specification, effect, characteristic, firms, weighting, returns, period]
    columns:
      - name: specification
        data_type: varchar
        description: Name of the specification.
      - name: effect
        data_type: varchar
        description: premium (of the score's level) or demand (of a rise in the score).
      - name: characteristic
        data_type: varchar
        description: Name of the characteristic.
      - name: firms
        data_type: varchar
        description: all, no_smallest_fifth or largest_half, by size in the month before.
      - name: weighting
        data_type: varchar
        description: equal, or value (by the specification's weights, or else by size).
      - name: returns
        data_type: varchar
        description: log or simple.
      - name: period
        data_type: varchar
        description: whole, first_half or second_half of the specification's months.
      - name: estimate
        data_type: double
        description: >-
          Return a month for one unit of score, where 0.01 is 1%. It is the mean of the monthly
          slopes, weighted by their information.
      - name: std_error
        data_type: double
        description: Its standard error; null where df is under 2.
      - name: df
        data_type: double
        description: >-
          Degrees of freedom, one less than the number of months that count in effect.
      - name: low
        data_type: double
        description: Lower end of the 95% interval.
      - name: high
        data_type: double
        description: Upper end of the 95% interval.
      - name: p_value
        data_type: double
        description: >-
          Two-sided p-value from Student's t. A demand's is the larger of two, so that a premium
          cannot pass for one.
      - name: n_months
        data_type: bigint
        description: Number of months that have a slope.
      - name: is_main
        data_type: boolean
        description: Whether these are the choices of verdicts.
      - name: t_stat
        data_type: double
        description: The estimate over its standard error.

  - name: anomaly_sources
    description: >-
      Each long_short_simple_return, split by its month's slopes in the verdict's plain fit, and
      averaged over the months. The five parts sum to the total.
    config: {contract: {enforced: true}}
    data_tests:
      - unique_grain:
          arguments:
            columns: [specification, characteristic, source]
    columns:
      - name: specification
        data_type: varchar
        description: Name of the specification.
      - name: characteristic
        data_type: varchar
        description: The characteristic that the firms are sorted on.
      - name: source
        data_type: varchar
        description: total, own_level, own_change, other_levels, other_changes or residual.
      - name: estimate
        data_type: double
        description: Mean simple return a month.
      - name: std_error
        data_type: double
        description: Newey-West standard error.
      - name: t_stat
        data_type: double
        description: The estimate over its standard error.
      - name: n_months
        data_type: bigint
        description: Number of months that have both legs and a fit.
      - name: band_low
        data_type: double
        description: The estimate less 1.96 times std_error.
      - name: band_high
        data_type: double
        description: The estimate plus 1.96 times std_error.
