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
