{#-
    Each firm's running sums of `columns`. `starts` has a row of zeros for the month before a firm's
    span, and `calendar` one row for every month of it. A window function is the plain way. DuckDB
    steps through the months six times faster by recursion, but cannot spill that to disk, so it
    needs the rows to fit in memory.
-#}
{% macro running_sums(starts, calendar, columns, by_recursion) -%}
    {%- if by_recursion -%}
        with recursive sums as (
            select * from {{ starts }}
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
        from (select * from {{ starts }} union all select * from {{ calendar }}) as months
        window to_date as (partition by firm_key order by month_index rows unbounded preceding)
    {%- endif -%}
{%- endmacro %}
