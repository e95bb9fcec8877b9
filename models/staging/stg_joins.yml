models:
  - name: stg_joins
    description: One row for each further file, which is returns_panel or one of `joins`.
    data_tests:
      - unique_grain:
          arguments: {columns: [source]}

  - name: stg_links
    description: >
      One row for each row of a link table that passes its `where`: from valid_from to valid_to,
      the joined file's own_id is the panel's firm_id. A null date is an open end.
    data_tests:
      - unique_grain:
          arguments: {columns: [source, source_row]}
          config: {where: source_row is not null}

  - name: stg_respelled_ids
    description: >
      The ids of a further file, or the `to` ids of its link table, that match those which they meet
      in value but not in their leading zeros.
    data_tests:
      - unique_grain:
          arguments: {columns: [source, is_of_link, given_id]}

  - name: stg_firm_links
    description: The rows of stg_links, with each firm_id spelled as the panel does.

  - name: stg_join_rows
    description: >
      One row for each further file, id of its own and month that it dates a row in. Days give
      their last values. For a value_j whose growth is wanted, year_before_j is that of the id's row
      12, 11 or 13 months earlier, which is dated in year_before_month_j.
    data_tests:
      - unique_grain:
          arguments: {columns: [source, own_id, dated_month]}

  - name: stg_linked_rows
    description: >
      Each of stg_join_rows, once for every firm that it is linked to on its own date, or with a
      null firm_id if no link holds then. Without a link table, the id is the firm.
    data_tests:
      - unique_grain:
          arguments: {columns: [source, own_id, dated_month, firm_id]}

  - name: stg_matches
    description: >
      One row for each further file and firm-month of the panel. own_id and dated_month name the
      row of stg_join_rows that stands in it, and are null where none does.
    data_tests:
      - unique_grain:
          arguments: {columns: [source, firm_id, month_index]}
    columns:
      - name: source
        data_tests:
          - not_null
          - relationships:
              arguments: {to: ref('stg_joins'), field: source}

  - name: stg_join_findings
    description: The cases of stg_findings that concern the matching of the further files.

unit_tests:
  - name: a_link_must_hold_on_the_rows_own_date
    model: stg_linked_rows
    given:
      - input: ref('stg_joins')
        rows:
          - {source: 1, is_linked: true}
          - {source: 2, is_linked: false}
      - input: ref('stg_join_rows')
        format: sql
        rows: |
          select
              source, own_id, dated_month, cast(day as date) as observed_on, 1 as source_row,
              cast(null as int) as available_month
          from (values
              (1, 'sold', 1, '2020-01-31'), (1, 'sold', 2, '2020-02-29'),
              (1, 'sold', 3, '2020-03-31'), (1, 'two_classes', 1, '2020-01-31'),
              (2, 'sold', 1, '2020-01-31')
          ) as given (source, own_id, dated_month, day)
      - input: ref('stg_firm_links')
        format: sql
        rows: |
          select
              1 as source, 1 as source_row, own_id, firm_id,
              cast(first_day as date) as valid_from, cast(last_day as date) as valid_to
          from (values
              ('sold', 'A', null, '2020-01-31'), ('sold', 'B', '2020-03-31', null),
              ('two_classes', 'C', null, null), ('two_classes', 'C', null, null),
              ('two_classes', 'D', null, null)
          ) as given (own_id, firm_id, first_day, last_day)
    expect:
      rows:
        - {source: 1, own_id: sold, dated_month: 1, firm_id: A}  # the link's last day
        - {source: 1, own_id: sold, dated_month: 2, firm_id: null}  # between two links
        - {source: 1, own_id: sold, dated_month: 3, firm_id: B}  # the link's first day
        - {source: 1, own_id: two_classes, dated_month: 1, firm_id: C}  # once, though linked twice
        - {source: 1, own_id: two_classes, dated_month: 1, firm_id: D}
        - {source: 2, own_id: sold, dated_month: 1, firm_id: sold}

  - name: ids_match_by_value_unless_their_zeros_mean_something
    model: stg_respelled_ids
    overrides:
      macros: {study_plan: {n_further_files: 4}}
    given:
      - input: ref('stg_rows')
        format: sql
        rows: |
          from (values
              (0, '001'), (0, '002'), (0, '100'), (0, '0A'),
              (1, '1'), (1, '100'), (1, 'A'),
              (2, '1'), (2, '01'), (2, '2'),
              (3, '001'), (3, '2'),
              (4, '07')
          ) as given (source, firm_id)
      - input: ref('stg_joins')
        format: sql
        rows: select source, source = 4 as is_linked from range(1, 5) as files (source)
      - input: ref('stg_links')
        format: sql
        rows: select 4 as source, '7' as own_id, '2' as firm_id
    expect:
      rows:  # File 2 has a clash, and file 3 has kept some zeros.
        - {source: 1, is_of_link: false, given_id: '1', spelled_id: '001'}
        - {source: 4, is_of_link: false, given_id: '07', spelled_id: '7'}
        - {source: 4, is_of_link: true, given_id: '2', spelled_id: '002'}

  - name: a_row_stands_after_its_delay_until_it_expires_or_the_next_stands
    model: stg_matches
    given:
      - input: ref('stg_joins')
        rows:
          - {source: 1, lag_months: 2, stands_for_months: 3, brings_returns: false}
      - input: ref('stg_linked_rows')
        format: sql
        rows: |
          select 1 as source, 'A' as firm_id, own_id, dated_month, cast(null as int) as available_month
          from (values ('old', 0), ('new', 2)) as given (own_id, dated_month)
      - input: ref('stg_firms')
        rows:
          - {firm_id: A, firm_key: 1, last_month: 7}
      - input: ref('stg_aligned_months')
        rows:
          - {firm_id: A, month_index: 1}
          - {firm_id: A, month_index: 2}
          - {firm_id: A, month_index: 3}
          - {firm_id: A, month_index: 4}
          - {firm_id: A, month_index: 6}
          - {firm_id: A, month_index: 7}
    expect:
      rows:
        - {month_index: 1, own_id: null, dated_month: null}  # the delay has not passed
        - {month_index: 2, own_id: old, dated_month: 0}
        - {month_index: 3, own_id: old, dated_month: 0}  # the next is dated, but not yet known
        - {month_index: 4, own_id: new, dated_month: 2}
        - {month_index: 6, own_id: new, dated_month: 2}  # month 5 counts, and is not added
        - {month_index: 7, own_id: null, dated_month: null}
