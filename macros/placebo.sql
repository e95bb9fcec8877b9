{#- In a select list: the columns that both tables of bands end with. -#}
{% macro empty_band() -%}
    cast(null as double) as observed,
    cast(null as double) as placebo_low,
    cast(null as double) as placebo_median,
    cast(null as double) as placebo_high,
    cast(null as int) as n_draws,
    cast(null as double) as p_value
{%- endmacro %}


{#- Twice a value's rank among the rows of `partition`, where ties share their mean rank. -#}
{% macro mean_rank(column, partition) -%}
    {%- set window = '(partition by ' ~ partition ~ ' order by ' ~ column ~ ')' -%}
    (rank() over {{ window }} + count(*) over {{ window }})
{%- endmacro %}


{#- An aggregate. Where a column is constant, corr() is NaN on DuckDB and an error on Spark. -#}
{% macro correlation(one, other) -%}
    covar_pop({{ one }}, {{ other }}) / nullif(stddev_pop({{ one }}) * stddev_pop({{ other }}), 0)
{%- endmacro %}


{#-
    Taking every n-th firm leaves at most 300,000 values, or 25 firms a month where that is more.
    As a constant, n reaches the scans, so the rest of the panel is never joined.
-#}
{% macro sampling_step(firm_months, n_values) %}
    {% if flags.WHICH not in ['run', 'build'] or not execute %}
        {{ return(1) }}
    {% endif %}
    {% set query %}
        select ceil(count(*) / greatest(25 * count(distinct month_index), 300000 / {{ n_values or 1 }}))
        from {{ firm_months }}
    {% endset %}
    {{ return(run_query(query).rows[0][0] | int or 1) }}
{% endmacro %}
