{#-
    DuckDB holds the ranks of all characteristics at once, at about 80 bytes a value, and cannot spill
    so many joins. So a panel that would not fit is scored a range of months at a time.
-#}
{% macro scoring_ranges() %}
    {% set universe, conditions = ref('int_universe'), [] %}
    {% set n_values = chardemand.study_plan().characteristic_keys | length %}
    {% if not chardemand.memory_limit() %}
        {{ return(['true']) }}
    {% endif %}
    {% set query %}
        with months as (
            select month_index, sum(count(*)) over (order by month_index) as n_rows_so_far
            from {{ universe }}
            group by month_index
        )
        select min(month_index), max(month_index)
        from months
        group by floor(80 * {{ n_values }} * n_rows_so_far / {{ chardemand.memory_limit() }})
        order by all
    {% endset %}
    {% for first, last in run_query(query).rows %}
        {% do conditions.append('month_index between %d and %d' % (first, last)) %}
    {% endfor %}
    {{ return(conditions if conditions[1:] else ['true']) }}
{% endmacro %}


{% macro scores_in(months) -%}
    select * from {{ ref('int_scored_ranks') }}
    where {{ months }}
    -- Later steps read ranges of months.
    order by month_index
{%- endmacro %}


{% macro insert_later_scores() %}
    {% for months in chardemand.scoring_ranges()[1:] %}
        {% do run_query('insert into ' ~ this ~ ' ' ~ chardemand.scores_in(months)) %}
    {% endfor %}
{% endmacro %}
