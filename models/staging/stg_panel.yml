models:
  - name: stg_repeats
    description: >
      One row for each file, firm and period (a month, or a day in a daily panel) that has several
      rows, with their cells merged. conflict_cell names the first cell in which they disagree.
    data_tests:
      - unique_grain:
          arguments: {columns: [source, firm_id, period]}

  - name: stg_row_months
    description: >
      One row per firm and the month that its rows are dated in, with the return as a log. Days
      are compounded, the two files matched, and delisting returns applied.
    data_tests:
      - unique_grain:
          arguments: {columns: [firm_id, month_index]}

  - name: stg_aligned_months
    description: One row per firm and month, with each return in the month that earned it.
    data_tests:
      - unique_grain:
          arguments: {columns: [firm_id, month_index]}

  - name: stg_placebo
    description: >
      stg_aligned_months as it is or, with placebo_seed, with the returns shuffled inside each month.
    data_tests:
      - unique_grain:
          arguments: {columns: [firm_id, month_index]}

  - name: stg_firm_months
    description: >
      One row per firm and month m, whatever the file's layout. raw_k is characteristic k as known
      at the end of m: finite or null.
    data_tests:
      - unique_grain:
          arguments: {columns: [firm_key, month_index]}
    columns:
      - name: firm_key
        description: The firm's place, from 1, in the order of firm_id.
      - name: outcome
        description: The return earned in m, as a log unless log_returns is false.
      - name: is_total_loss
        description: Whether the return was -100%, and is missing for that reason.
      - name: is_scored
        description: Whether the firm is in the scored universe at m.
      - name: failed_filter
        description: The position, from 1, of the filter that keeps the firm out of it.

  - name: stg_sample
    description: >
      One row per specification, firm and return month whose regressors are available. Those with
      has_return are the observations; the others serve forecasts.
    data_tests:
      - unique_grain:
          arguments: {columns: [specification_key, firm_key, month_index]}

  - name: stg_findings
    description: >
      One row per finding, file and cell, with its count and its first case. Totals, such as
      rows_read, are findings without a case.
    data_tests:
      - unique_grain:
          arguments: {columns: [finding, source, cell]}

  - name: stg_month_counts
    description: >
      One row per month, counting firms, returns, each characteristic's values and each
      specification's observations.
    data_tests:
      - unique_grain:
          arguments: {columns: [month_index]}

  - name: stg_guard
    description: >
      One row per expectation in expectations/. The model fails, with the cause and the fix, when
      one does not hold; every result is downstream of it.
    data_tests:
      - unique_grain:
          arguments: {columns: [suite, check_name]}
