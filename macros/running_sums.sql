{#-
    Each firm's running sums of `columns`, from `calendar`, which has one row for every month of a
    firm's span. A window function is the plain way. DuckDB steps through the months six times
    faster by recursion, but cannot spill that to disk, so it needs the rows to fit in memory.
-#}
{% macro running_sums(calendar, columns, by_recursion) -%}
    {%- if by_recursion -%}
        with recursive sums as (
            select
                {% for column in columns %}0e0 as {{ column }}, {% endfor %}
                firm_key,
                min(month_index) - 1 as month_index
            from {{ calendar }}
            group by firm_key
            union all
            select
                {% for column in columns %}sums.{{ column }} + added.{{ column }}, {% endfor %}
                added.firm_key,
                added.month_index
            from sums
            inner join {{ calendar }} as added
                on sums.firm_key = added.firm_key and sums.month_index + 1 = added.month_index
        )
        select * from sums
    {%- else -%}
        select
            {% for column in columns %}sum({{ column }}) over to_date as {{ column }}, {% endfor %}
            firm_key,
            month_index
        from {{ calendar }}
        window to_date as (partition by firm_key order by month_index rows unbounded preceding)
    {%- endif -%}
{%- endmacro %}


{#- Whether `n_columns` numbers for each row of `relation` take at most a third of DuckDB's memory. -#}
{% macro fits_in_memory(relation, n_columns) %}
    {% if target.type != 'duckdb' or flags.WHICH not in ['run', 'build'] or not execute %}
        {{ return(false) }}
    {% endif %}
    {% set query %}
        select 3 * 8 * {{ n_columns }} * count(*) < parse_formatted_bytes(current_setting('memory_limit'))
        from {{ relation }}
    {% endset %}
    {{ return(run_query(query).rows[0][0]) }}
{% endmacro %}
