{#- Months are counted as 12 * year + month - 1, so a calendar lag is a subtraction. -#}
{% macro month_index(day) -%}
    cast(12 * year({{ day }}) + month({{ day }}) - 1 as int)
{%- endmacro %}


{% macro month_end(index) -%}
    last_day(make_date(cast(floor(({{ index }}) / 12) as int), cast(({{ index }}) % 12 + 1 as int), 1))
{%- endmacro %}


{#- As text, like 2020-01. -#}
{% macro month_name(index) -%}
    substr(cast({{ month_end(index) }} as string), 1, 7)
{%- endmacro %}
