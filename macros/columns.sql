{#- numbered('x', 2) is ['x_1', 'x_2']. -#}
{% macro numbered(prefix, count) %}
    {% set names = [] %}
    {% for position in range(1, count + 1) %}{% do names.append(prefix ~ '_' ~ position) %}{% endfor %}
    {{ return(names) }}
{% endmacro %}


{#- The columns of int_observations that are averaged by firm, for one specification or for all. -#}
{% macro averaged_columns(plan, specification=none) %}
    {{ return(['outcome'] + numbered('x', (specification or plan).n_terms)) }}
{% endmacro %}


{#- Slopes times regressors, summed in brackets of 32: engines limit an expression's depth. -#}
{% macro slopes_times(fits, regressors, n_terms) -%}
    (
        {%- for positions in range(1, n_terms + 1) | batch(32) -%}
            {{ ' + ' if not loop.first }}(
            {%- for j in positions -%}
                {{ ' + ' if not loop.first }}{{ fits }}.slope_{{ j }} * {{ regressors }}.x_{{ j }}
            {%- endfor -%}
            )
        {%- endfor -%}
    )
{%- endmacro %}


{#- A float as a double literal; both engines read 0.5 as a decimal. -#}
{% macro double_literal(value) -%}
    {{ '%.17e' | format(value) }}
{%- endmacro %}


{#- The two legs of a sort on the rank u. Rounding keeps 1 - f from missing a rank by an ulp. -#}
{% macro in_high_leg(u, plan) -%}
    {{ u }} > {{ double_literal((1 - plan.sort_fraction) | round(15)) }}
{%- endmacro %}

{% macro in_low_leg(u, plan) -%}
    {{ u }} <= {{ double_literal(plan.sort_fraction) }}
{%- endmacro %}


{% macro integers_as_rows(integers, column) -%}
    {% for integer in integers -%}
        {{ ' union all ' if not loop.first }}select {{ integer }} as {{ column }}
    {%- endfor %}
{%- endmacro %}


{#-
    By name, the parts in which `columns` are accumulated. An unranked value can be huge, and would
    blur every later running sum; its whole part adds up exactly, so it stands apart.
-#}
{% macro summands_of(columns, plan) %}
    {% set parts = {} %}
    {% for column in columns %}
        {% if plan.score_method == 'none' and column.startswith('x_') %}
            {% do parts.update({
                column ~ '_whole': 'round(' ~ column ~ ')',
                column: column ~ ' - round(' ~ column ~ ')'
            }) %}
        {% else %}
            {% do parts.update({column: column}) %}
        {% endif %}
    {% endfor %}
    {{ return(parts) }}
{% endmacro %}
