{#-
    The linearly interpolated percentile below which `share` of a sample lies, or `open_end` where
    the share is null. The sample has its values `in_order`, and their number `n_values`.

    The position is moved up by a billionth of a step, so that rounding cannot put the breakpoint
    below a firm that stands on it. Nor may rounding lift it to the sample's next value.
-#}
{% macro breakpoint(sample, share, open_end) -%}
    {%- set position = '(1 + (' ~ sample ~ '.n_values - 1) * ' ~ share ~ ' + 1e-9)' -%}
    {%- set list = sample ~ '.in_order' -%}
    {%- set whole = 'cast(floor' ~ position ~ ' as int)' -%}
    {%- set below = nth_element(list, whole) -%}
    {%- set above = nth_element(list, 'least(' ~ whole ~ ' + 1, ' ~ sample ~ '.n_values)') -%}
    case
        when {{ share }} is null then cast('{{ open_end }}' as double)
        else coalesce(
            nullif({{ below }} + ({{ above }} - {{ below }}) * ({{ position }} % 1), {{ above }}),
            {{ below }}
        )
    end
{%- endmacro %}
