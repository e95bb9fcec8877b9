{#- Signals that differ only by rounding are ties. Unranked values have no scale to round on. -#}
{% macro tied_change(plan, change) -%}
    {{ change if plan.score_method == 'none' else 'round(' ~ change ~ ', 12)' }}
{%- endmacro %}


{% macro tied_forecast(forecast) -%}
    round({{ forecast }}, 13)
{%- endmacro %}


{#- A cost is a share of the value traded. Any other number is taken as missing. -#}
{% macro if_cost(column) -%}
    case when {{ column }} >= 0 and {{ column }} < 1 then {{ column }} end
{%- endmacro %}


{#- What 1 has grown to over a window of returns. A loss of 100% or more leaves 0 for good. -#}
{% macro compounded(earned, window) -%}
    case
        when min({{ earned }}) over {{ window }} <= -1 then 0
        else exp(sum(case when {{ earned }} > -1 then ln(1 + {{ earned }}) end) over {{ window }})
    end
{%- endmacro %}
