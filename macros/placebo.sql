{#- In a select list: the columns that both tables of bands end with. -#}
{% macro empty_band() -%}
    cast(null as double) as observed,
    cast(null as double) as placebo_low,
    cast(null as double) as placebo_median,
    cast(null as double) as placebo_high,
    cast(null as int) as n_draws,
    cast(null as double) as p_value
{%- endmacro %}
