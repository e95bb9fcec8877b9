{#- `value`, rounded to a whole multiple of 2^power. -#}
{% macro rounded_to_power(value, power) -%}
    round({{ value }} / pow(2e0, {{ power }})) * pow(2e0, {{ power }})
{%- endmacro %}


{#-
    Whether the recursion for `specifications` over the rows of `spans` takes at most two thirds of
    DuckDB's memory, which leaves the rest to the model that is built beside it. It keeps the hash
    tables of the summands and of the joins behind them. As measured, that is 1.5 numbers for each
    summand and 19 for each row's keys and places, and two row groups are being written.
-#}
{% macro recursion_fits_in_memory(spans, specifications) %}
    {% if not memory_limit() %}
        {{ return(false) }}
    {% endif %}
    {% set n_summands = specifications | map(attribute='summands') | map('length') | sum %}
    {% set query %}
        select 8 * {{ 1.5 * n_summands + 19 * specifications | length }} * (coalesce(max(n_rows), 0) + 250000)
            < {{ memory_limit() }} * 2 / 3
        from (select sum(n_obs) as n_rows from {{ spans }} group by specification_key)
    {% endset %}
    {{ return(run_query(query).rows[0][0]) }}
{% endmacro %}


{#-
    What the window function in int_running_sums gives, by stepping through the months. On a wide
    panel DuckDB does this twice as fast, but it cannot spill it to disk.
-#}
{% macro running_sums_by_recursion(spans, summands, columns) -%}
    with recursive sums as (
        -- Each step is one month. Firm 0 keeps the steps going through months with no firm.
        select
            {% for column in columns %}0e0 as {{ column }}, {% endfor %}
            0 as firm_key,
            0 as start_index,
            max(stop_index) as stop_index,
            min(start_index) - 1 as month_index
        from {{ spans }}
        union all (
            -- The firms that stay add this month's row, if they have one.
            select
                {% for column in columns %}sums.{{ column }} + coalesce(added.{{ column }}, 0), {% endfor %}
                sums.firm_key,
                sums.start_index,
                sums.stop_index,
                sums.month_index + 1
            from sums
            left join {{ summands }} as added
                on sums.firm_key = added.firm_key and sums.month_index + 1 = added.month_index
            where sums.month_index < sums.stop_index
            union all
            -- The firms that enter start from 0.
            select
                {% for column in columns %}0e0, {% endfor %}
                firm_key,
                start_index,
                stop_index,
                start_index
            from {{ spans }}
            where start_index = (select max(month_index) + 1 from sums)
        )
    )
    select * from sums where firm_key > 0
{%- endmacro %}
