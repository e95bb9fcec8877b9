{#- A window over the firm's months m - `earliest` to m - `latest`, by the calendar. -#}
{% macro months_back(earliest, latest) -%}
    (
        partition by firm_id order by month_index
        range between {{ earliest }} preceding and {{ latest }} preceding
    )
{%- endmacro %}


{#- The part of a characteristic that one row gives, and that a price may be a factor of. -#}
{% macro base_value(plan, characteristic) -%}
    {%- set inputs = value_columns(characteristic.inputs) -%}
    {%- if characteristic.derive == 'reversal' -%}
        log_return
    {%- elif not inputs -%}
        {{ characteristic.derive }}
    {%- elif characteristic.derive == 'market_cap' -%}
        {{ market_cap(plan, *inputs) }}
    {%- elif characteristic.derive in ['ratio', 'per_market_cap'] -%}
        {%- set divisor = inputs[1] if inputs | length == 2 else market_cap(plan, *inputs[1:]) -%}
        {{ inputs[0] }} * {{ double_literal(characteristic.scale) }} / nullif({{ divisor }}, 0)
    {%- else -%}
        {{ inputs[0] }}
    {%- endif -%}
{%- endmacro %}


{% macro market_cap(plan, quote, shares) -%}
    {%- set price = 'abs(' ~ quote ~ ')' if plan.absolute_prices else quote -%}
    case when {{ price }} > 0 and {{ shares }} > 0 then {{ price }} * {{ shares }} end
{%- endmacro %}


{#- From the base value in `column`, a characteristic as of its own month: finite or null. -#}
{% macro settled_value(plan, characteristic, column) -%}
    {%- if characteristic.derive == 'growth' -%}
        {#- Growth from a base that is not positive has no meaningful sign. -#}
        {%- set base = 'last_value(case when ' ~ column ~ ' > 0 then ' ~ column ~ ' end)' -%}
        {{ if_finite(column ~ ' / ' ~ base ~ ' over ' ~ months_back(12, 12) ~ ' - 1') }}
    {%- elif characteristic.inputs and (characteristic.derive or plan.placebo_method) -%}
        {{ if_finite(column) }}
    {%- else -%}
        {{ column }}
    {%- endif -%}
{%- endmacro %}


{#- The latest value of `column` that is from `lag_months` to `lag_months + carry_months` old. -#}
{% macro delayed_value(characteristic, column) -%}
    {%- set lag, carry = characteristic.lag_months, characteristic.carry_months -%}
    {%- if carry -%}
        {{ last_present(column, 'month_index') }} over {{ months_back(lag + carry, lag) }}
    {%- elif lag -%}
        last_value({{ column }}) over {{ months_back(lag, lag) }}
    {%- else -%}
        {{ column }}
    {%- endif -%}
{%- endmacro %}
