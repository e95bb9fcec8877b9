{#- The columns of int_observations that are averaged by firm, for one specification or for all. -#}
{% macro averaged_columns(plan, specification=none) %}
    {{ return(['outcome'] + numbered('x', (specification or plan).n_terms)) }}
{% endmacro %}


{#-
    By name, the parts in which a column is accumulated, the largest first. One huge value would blur
    every later running sum, and so would one ordinary weight before tiny ones. Such a column is cut
    at powers of two, 41 bits apart: all parts but the last then add up exactly over 8,192 months,
    for values up to the 1e21 that the guard allows.
-#}
{% macro parts_of(column, plan, specification=none) %}
    {% set is_weighted = specification.weight_key if specification else plan.has_weights %}
    {% set is_unbounded = {'weight': false, 'outcome': not plan.log_returns}.get(column, plan.score_method == 'none') %}
    {% if is_weighted %}
        {% set powers = [31, -10, -51, -92] if is_unbounded else [-31, -72] %}
    {% else %}
        {% set powers = [31, -10] if is_unbounded else [] %}
    {% endif %}
    {% set value = 'weight * ' ~ column if is_weighted and column != 'weight' else column %}
    {% set parts, taken = {}, [] %}
    {% for power in powers %}
        {% set unit = double_literal(2.0 ** power) %}
        {% set rounded = 'round(' ~ value ~ ' / ' ~ unit ~ ') * ' ~ unit %}
        {% do parts.update({column ~ '_part_' ~ loop.index: ([rounded] + taken[-1:]) | join(' - ')}) %}
        {% do taken.append(rounded) %}
    {% endfor %}
    {% do parts.update({column: ([value] + taken[-1:]) | join(' - ')}) %}
    {{ return(parts) }}
{% endmacro %}


{#- By name, all that is accumulated, for one specification or for all. -#}
{% macro summands_of(plan, specification=none) %}
    {% set parts = {} %}
    {% for column in averaged_columns(plan, specification) + (['weight'] if plan.has_weights else []) %}
        {% do parts.update(parts_of(column, plan, specification)) %}
    {% endfor %}
    {{ return(parts) }}
{% endmacro %}


{#-
    Each firm's running sums of `columns` in `added`, for every month of its span in `spans`. A
    window function is the plain way. DuckDB steps through the months several times faster by
    recursion, but cannot spill that to disk, so it needs the rows to fit in memory.
-#}
{% macro running_sums(spans, added, columns, by_recursion) -%}
    {%- if by_recursion -%}
        {%- set zeros %}{% for column in columns %}0e0 as {{ column }}, {% endfor %}{% endset -%}
        with recursive sums as (
            -- Each step is one month. Firm 0 keeps the steps going through months with no firm.
            select
                {{ zeros }}
                0 as firm_key,
                0 as start_index,
                max(stop_index) as stop_index,
                min(start_index) - 1 as month_index
            from {{ spans }}
            union all (
                select
                    {% for column in columns %}sums.{{ column }} + coalesce(added.{{ column }}, 0), {% endfor %}
                    sums.firm_key,
                    sums.start_index,
                    sums.stop_index,
                    sums.month_index + 1
                from sums
                left join {{ added }} as added
                    on sums.firm_key = added.firm_key and sums.month_index + 1 = added.month_index
                where sums.month_index < sums.stop_index
                union all
                select {{ zeros }}*, start_index from {{ spans }}
                where start_index = (select max(month_index) + 1 from sums)
            )
        )
        select * from sums where firm_key > 0
    {%- else -%}
        select
            {% for column in columns %}coalesce(sum({{ column }}) over to_date, 0) as {{ column }}, {% endfor %}
            firm_key,
            start_index,
            month_index
        from {{ added }}
        right join (
            select *, {{ each_integer('start_index', 'stop_index') }} as month_index from {{ spans }}
        ) as months using (firm_key, month_index)
        window to_date as (partition by firm_key order by month_index rows unbounded preceding)
    {%- endif -%}
{%- endmacro %}
