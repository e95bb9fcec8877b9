{#- The estimators whose fixed effects are results. Each is a column of int_fixed_effects. -#}
{% macro effect_estimators() %}
    {{ return(['within', 'jackknife', 'recursive']) }}
{% endmacro %}


{#- A condition that keeps the rows of these specifications, and costs nothing if there are none. -#}
{% macro among_specifications(specifications) -%}
    {%- set keys = specifications | map(attribute='key') | join(', ') -%}
    {{ 'specification_key in (' ~ keys ~ ')' if specifications else 'false' }}
{%- endmacro %}
