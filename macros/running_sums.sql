{#- The columns of int_observations that are averaged by firm, for one specification or for all. -#}
{% macro averaged_columns(plan, specification=none) %}
    {{ return(['outcome'] + numbered('x', (specification or plan).n_terms)) }}
{% endmacro %}


{#-
    By name, the parts in which `column` is accumulated. An unranked value can be huge, and would
    blur every later running sum; its whole part adds up exactly, so it stands apart.
-#}
{% macro parts_of(column, plan) %}
    {% if plan.score_method == 'none' and column != 'outcome' %}
        {{ return({column ~ '_whole': 'round(' ~ column ~ ')', column: column ~ ' - round(' ~ column ~ ')'}) }}
    {% endif %}
    {{ return({column: column}) }}
{% endmacro %}


{% macro summands_of(plan, specification=none) %}
    {% set parts = {} %}
    {% for column in averaged_columns(plan, specification) %}{% do parts.update(parts_of(column, plan)) %}{% endfor %}
    {{ return(parts) }}
{% endmacro %}


{#-
    Each firm's running sums of `columns` in `added`, for every month of its span in `spans`. A
    window function is the plain way. DuckDB steps through the months several times faster by
    recursion, but cannot spill that to disk, so it needs the rows to fit in memory.
-#}
{% macro running_sums(spans, added, columns, by_recursion) -%}
    {%- if by_recursion -%}
        with recursive sums as (
            select {% for column in columns %}0e0 as {{ column }}, {% endfor %}*, start_index as month_index
            from {{ spans }}
            union all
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
        )
        select * from sums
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
