models:
  - name: stg_placebo
    description: >
      The returns of stg_panel_months as they are or, with placebo_seed, shuffled inside each month.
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
      - unique_grain:
          arguments: {columns: [row_key]}
    columns:
      - name: firm_key
        description: The firm's place, from 1, in the order of firm_id.
      - name: row_key
        description: The row's number, from 1, in the order of firm and month. It skips absent months.
      - name: outcome
        description: The return earned in m, as a log unless log_returns is false.
      - name: simple_return
        description: The same return, simple. A total loss is -1.
      - name: is_total_loss
        description: Whether the return was -100%, and is missing for that reason.
      - name: is_scored
        description: Whether the firm is in the scored universe at m.
      - name: failed_filter
        description: The position, from 1, of the filter that keeps the firm out of it.
