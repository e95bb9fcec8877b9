{#- A window over the firm's months m - `earliest` to m - `latest`, by the calendar. -#}
{% macro months_back(earliest, latest) -%}
    (
        partition by firm_id order by month_index
        range between {{ earliest }} preceding and {{ latest }} preceding
    )
{%- endmacro %}


{#- A characteristic as of its own month, before any lag or carry. -#}
{% macro derived_value(plan, characteristic) -%}
    {%- set inputs = value_columns(characteristic.inputs) -%}
    {%- if characteristic.derive in ['momentum', 'volatility'] -%}
        {{ characteristic.derive }}
    {%- elif characteristic.derive == 'market_cap' -%}
        {%- set price = 'abs(' ~ inputs[0] ~ ')' if plan.absolute_prices else inputs[0] -%}
        case when {{ price }} > 0 and {{ inputs[1] }} > 0 then {{ price }} * {{ inputs[1] }} end
    {%- elif characteristic.derive == 'ratio' -%}
        {{ inputs[0] }} / nullif({{ inputs[1] }}, 0)
    {%- elif characteristic.derive == 'growth' -%}
        {#- Growth from a base that is not positive has no meaningful sign. -#}
        {{ inputs[0] }} / last_value(
            case when {{ inputs[0] }} > 0 then {{ inputs[0] }} end
        ) over {{ months_back(12, 12) }} - 1
    {%- else -%}
        {{ inputs[0] }}
    {%- endif -%}
{%- endmacro %}


{#- `column`, finite or null, and in a placebo moved as the shuffled returns moved the price. -#}
{% macro settled_value(layout, characteristic, column) -%}
    {%- if not characteristic.inputs -%}
        {{ column }}
    {%- elif layout.is_placebo and characteristic.moves_with_price -%}
        {%- set sign = '-' if characteristic.moves_with_price == 'inverse' else '' -%}
        {{ if_finite(column ~ ' * exp(' ~ sign ~ 'price_drift)') }}
    {%- elif characteristic.derive -%}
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
