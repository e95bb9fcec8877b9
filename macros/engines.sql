{#- Every difference between DuckDB's SQL and Spark's stands in this file. -#}

{#- In a select list: one row for each whole number from `low` to `high`, which is not smaller. -#}
{% macro each_integer(low, high) -%}
    {{ adapter.dispatch('each_integer', 'chardemand')(low, high) }}
{%- endmacro %}

{% macro default__each_integer(low, high) -%}
    cast(unnest(generate_series({{ low }}, {{ high }})) as int)
{%- endmacro %}

{% macro spark__each_integer(low, high) -%}
    explode(sequence({{ low }}, {{ high }}))
{%- endmacro %}


{#- In a select list: one row for each element of a list. -#}
{% macro each_element(list) -%}
    {{ adapter.dispatch('each_element', 'chardemand')(list) }}
{%- endmacro %}

{% macro default__each_element(list) -%}
    unnest({{ list }})
{%- endmacro %}

{% macro spark__each_element(list) -%}
    explode({{ list }})
{%- endmacro %}
