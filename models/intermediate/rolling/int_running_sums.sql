{% set plan = study_plan() %}
{% set specifications = plan.summed_specifications %}
{% set all_summands = plan.summed_columns | map(attribute='parts') | sum(start=[]) %}
{% set by_recursion = recursion_fits_in_memory(ref('int_firm_spans'), specifications) %}

-- Each firm's summands, added up from its first month to each later one.
-- depends_on: {{ ref('int_summands') }}
with
{% for one in specifications %}
    {% set n = loop.index %}
    spans_{{ n }} as {{ inlined() }} (
        select * from {{ ref('int_firm_spans') }}
        where specification_key = {{ one.key }}
    ),

    summands_{{ n }} as {{ inlined() }} (
        select * from {{ ref('int_summands') }}
        where specification_key = {{ one.key }}
    ),

    -- Every month of a firm's span has a row, so a sum stands through a gap.
    months_{{ n }} as (
        select
            firm_key,
            start_index,
            {{ each_integer('start_index', 'stop_index') }} as month_index
        from spans_{{ n }}
    ),

    sums_{{ n }} as (
        {% if by_recursion %}
            {{ running_sums_by_recursion('spans_' ~ n, 'summands_' ~ n, one.summands + ['n_obs']) }}
        {% else %}
            select
                {% for name in one.summands + ['n_obs'] %}
                    coalesce(sum({{ name }}) over to_date, 0) as {{ name }},
                {% endfor %}
                firm_key,
                months.start_index,
                month_index
            from summands_{{ n }}
            -- The narrow side goes on the right, where it is hashed.
            right join months_{{ n }} as months using (firm_key, month_index)  -- noqa: CV08
            window to_date as (partition by firm_key order by month_index rows unbounded preceding)
        {% endif %}
    ){{ ',' if not loop.last }}
{% endfor %}

{% for one in specifications %}
    {{ 'union all' if not loop.first }}
    select
        {% for part in all_summands %}
            {{ part.name if part.name in one.summands else '0e0' }} as {{ part.name }},
        {% endfor %}
        {{ one.key }} as specification_key,
        firm_key,
        start_index,
        month_index,
        month_index + 1 as month_plus_1,  -- for the forecasts' filter on it to reach this table
        cast(n_obs as int) as n_obs
    from sums_{{ loop.index }}
{% endfor %}
{{ in_order_of('specification_key, month_index') if not by_recursion }}
