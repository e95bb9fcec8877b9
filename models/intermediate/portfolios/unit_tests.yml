unit_tests:
  - name: breakpoints_are_interpolated_percentiles_of_the_subset
    description: >-
      The subset's values end in 1, 2, 4 and 5, so its median ends in 3. They are large so that the
      billionth of a step, which guards against rounding, does not show.
    model: int_breakpoints
    given:
      - input: ref('int_sort_values')
        format: sql
        rows: |
          select 1 as sort_key, 7 as month_index, 1e9 + n as first_value, 0e0 as second_value,
            n < 90 as is_in_subset
          from (values (5), (1), (4), (2), (98), (99)) as firms (n)
      - input: ref('int_portfolios')
        format: csv
        rows: |
          portfolio_key,sort_key,first_group,first_from,first_to,is_double,is_dependent
          1,1,1,,0.5,false,false
          2,1,2,0.5,,false,false
    expect:
      rows:
        - {portfolio_key: 1, month_index: 7, first_above: -inf, first_up_to: 1000000003}
        - {portfolio_key: 2, month_index: 7, first_above: 1000000003, first_up_to: inf}

  - name: a_dependent_sort_finds_second_breakpoints_inside_each_first_group
    description: >-
      Sort 1 is dependent: the second values' medians end in 2 for the two small firms, and in 6 for
      the large. Sort 2 is independent, and the median of all four ends in 4.
    model: int_breakpoints
    given:
      - input: ref('int_sort_values')
        format: sql
        rows: |
          select sort_key, 7 as month_index, 1e0 * size as first_value, 1e9 + n as second_value,
            true as is_in_subset
          from (values (10, 1), (20, 3), (30, 5), (40, 7)) as firms (size, n)
          cross join (values (1), (2)) as sorts (sort_key)
      - input: ref('int_portfolios')
        format: csv
        rows: |
          portfolio_key,sort_key,first_group,first_from,first_to,second_to,is_double,is_dependent
          11,1,1,,0.5,0.5,true,true
          12,1,2,0.5,,0.5,true,true
          21,2,1,,0.5,0.5,true,false
          22,2,2,0.5,,0.5,true,false
    expect:
      rows:
        - {portfolio_key: 11, second_up_to: 1000000002}
        - {portfolio_key: 12, second_up_to: 1000000006}
        - {portfolio_key: 21, second_up_to: 1000000004}
        - {portfolio_key: 22, second_up_to: 1000000004}

  - name: a_firm_on_a_breakpoint_is_in_the_lower_group
    description: >-
      Firms 2 and 3 tie on the breakpoint. Firm 3's weight is negative, firm 4 has no return, and
      month 8 has no breakpoints.
    model: int_portfolio_members
    given:
      - input: ref('int_sort_values')
        format: sql
        rows: |
          select 1 as sort_key, firm_key, month_index, first_value, 0 as second_value,
            1e0 * weight as weight
          from (values (1, 7, 1, 10), (2, 7, 2, 20), (3, 7, 2, -30), (4, 7, 3, 40), (1, 8, 1, 10))
            as firms (firm_key, month_index, first_value, weight)
      - input: ref('int_breakpoints')
        format: csv
        rows: |
          portfolio_key,sort_key,month_index,first_above,first_up_to,second_above,second_up_to
          1,1,7,-inf,2,-inf,inf
          2,1,7,2,inf,-inf,inf
      - input: ref('stg_firm_months')
        format: csv
        rows: |
          firm_key,month_index,simple_return
          1,7,0.5
          2,7,-1
          3,7,0.25
          1,8,0
    expect:
      rows:
        - {firm_key: 1, month_index: 7, portfolio_key: 1, simple_return: 0.5, weight: 10}
        - {firm_key: 2, month_index: 7, portfolio_key: 1, simple_return: -1, weight: 20}
        - {firm_key: 3, month_index: 7, portfolio_key: 1, simple_return: 0.25, weight: null}
        - {firm_key: 4, month_index: 7, portfolio_key: 2, simple_return: null, weight: null}
        - {firm_key: 1, month_index: 8, portfolio_key: null, simple_return: 0, weight: 10}

  - name: turnover_is_measured_from_drifted_weights
    description: >-
      In month 7 firm 1 gains half and firm 2 loses half. Equal weights drift to 3/4 and 1/4, and
      value weights from 1/4 and 3/4 to 1/2 each. In month 8 firm 3 replaces firm 1, and loses all.
      Month 10 follows a gap.
    model: int_portfolio_months
    given:
      - input: ref('int_portfolio_members')
        format: sql
        rows: |
          select 1 as sort_key, 1 as portfolio_key, firm_key, month_index,
            1e0 * simple_return as simple_return, 1e0 * weight as weight
          from (values
            (1, 7, 0.5, 1), (2, 7, -0.5, 3),
            (2, 8, 0, 3), (3, 8, -1, 1), (4, 8, null, null),
            (2, 10, 0.5, null)
          ) as members (firm_key, month_index, simple_return, weight)
    expect:
      format: csv
      rows: |
        month_index,n_members,n_equal,equal_return,value_return,equal_turnover,value_turnover
        7,2,2,0,-0.25,,
        8,3,2,-0.5,-0.25,0.75,0.5
        10,1,1,0.5,,,

  - name: the_mean_spread_needs_every_first_group
    description: In month 8 the portfolio 2,2 is empty.
    model: int_portfolio_returns
    given:
      - input: ref('int_portfolio_months')
        format: sql
        rows: |
          select 1 as sort_key, portfolio_key, month_index, 1 as n_members, 1 as n_equal,
            0 as n_value, 1e0 * earned as equal_return, null as value_return,
            0.25e0 as equal_turnover, null as value_turnover
          from (values
            (1, 7, 0), (2, 7, 1), (3, 7, 2), (4, 7, 5), (1, 8, 1), (2, 8, 0), (3, 8, 0)
          ) as months (portfolio_key, month_index, earned)
      - input: ref('int_portfolios')
        format: csv
        rows: |
          portfolio_key,sort_key,sort,first_group,portfolio,spread,leg,is_double,has_weights
          1,1,s,1,"1,1","1,high_minus_low",-1,true,false
          2,1,s,1,"1,2","1,high_minus_low",1,true,false
          3,1,s,2,"2,1","2,high_minus_low",-1,true,false
          4,1,s,2,"2,2","2,high_minus_low",1,true,false
    expect:
      format: csv
      rows: |
        month_index,portfolio,n_firms,simple_return,turnover
        7,"1,1",1,0,0.25
        7,"1,2",1,1,0.25
        7,"2,1",1,2,0.25
        7,"2,2",1,5,0.25
        7,"1,high_minus_low",2,1,0.5
        7,"2,high_minus_low",2,3,0.5
        7,high_minus_low,4,2,0.5
        8,"1,1",1,1,0.25
        8,"1,2",1,0,0.25
        8,"2,1",1,0,0.25
        8,"1,high_minus_low",2,-1,0.5
