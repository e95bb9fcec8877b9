{#- A condition that keeps the rows of these specifications, and costs nothing if there are none. -#}
{% macro among_specifications(specifications) -%}
    {%- set keys = specifications | map(attribute='key') | join(', ') -%}
    {{ 'specification_key in (' ~ keys ~ ')' if specifications else 'false' }}
{%- endmacro %}
