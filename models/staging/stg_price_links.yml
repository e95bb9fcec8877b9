models:
  - name: stg_price_moves
    description: >
      For a sample of firms, each change in a characteristic that is read from columns, beside the
      true log return over the same months, and over those months one earlier. Growth is measured
      on its column, and every value before its lag and carry. A joined value stands in the month of
      its row. A ratio of two files is measured twice: at its numerator's timing (price_side 1) and
      at its denominator's (-1).

  - name: stg_price_links
    description: How each characteristic that is read from columns moves with the true returns.
    data_tests:
      - unique_grain:
          arguments: {columns: [characteristic_key]}
    columns:
      - name: link
        description: >
          The power of the price in the value: 1, -1 or 0. The study's choice comes before the
          measured one.
        data_tests: [not_null]
      - name: price_side
        description: In a ratio of two files, 1 where the numerator holds the price.
      - name: is_a_month_late
        description: Whether its change follows the return of the month before.
      - name: slope
        description: The median over months of the slope of the change in ln|x| on the log return.
      - name: return_correlation
        description: >
          The median rank correlation of the change in rank with the return, if it is beyond ±0.2
          and beyond chance.
      - name: can_rebuild
        description: False where the value moves with returns, and the link does not account for it.
        data_tests: [not_null]

unit_tests:
  - name: a_link_is_measured_unless_the_study_gives_one
    model: stg_price_links
    overrides:
      macros:
        study_plan: {given_links: [[1, null], [2, null], [3, 0], [4, -1], [5, null]]}
    given:
      # 1 and 3 are the price, 2 and 4 its inverse, and 5 has no moves.
      - input: ref('stg_price_moves')
        format: sql
        rows: |
          select
              characteristic_key, 0 as price_side, month_index, false as is_between_updates,
              exp(firm / 100 + power(-1, characteristic_key + 1) * log_return) as value,
              exp(firm / 100) as previous_value, log_return, 0e0 as earlier_log_return
          from range(1, 5) as keys (characteristic_key), range(6) as months (month_index), (
              select firm, (firm * 3 % 8 - 3.5) / 10 as log_return from range(16) as firms (firm)
          )
      - {input: "ref('stg_study')", rows: []}
    expect:
      rows:
        - {characteristic_key: 1, link: 1, can_rebuild: true}
        - {characteristic_key: 2, link: -1, can_rebuild: true}
        - {characteristic_key: 3, link: 0, can_rebuild: false}
        - {characteristic_key: 4, link: -1, can_rebuild: true}
        - {characteristic_key: 5, link: 0, can_rebuild: true}
