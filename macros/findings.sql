{#- One row of stg_findings' input: an example of `finding`, which stands for `n_rows` rows. -#}
{% macro finding_columns(finding, cell='null', value='null', n_rows=1, overrides={}) -%}
    {%- set columns = {
        'finding': (finding, 'string'),
        'source': ('source', 'int'),
        'cell': (cell, 'string'),
        'n_rows': (n_rows, 'bigint'),
        'firm_id': ('firm_id', 'string'),
        'observed_on': ('observed_on', 'date'),
        'source_row': ('source_row', 'bigint'),
        'other_row': ('null', 'bigint'),
        'found_value': (value, 'double'),
        'other_value': ('null', 'double'),
        'found_text': ('null', 'string'),
        'reader_action': ('null', 'string'),
    } -%}
    {%- for name, (expression, type) in columns.items() %}
        cast({{ overrides.get(name, expression) }} as {{ type }}) as {{ name }}{{ ',' if not loop.last }}
    {%- endfor %}
{%- endmacro %}


{#- The checks of single cells that the settings call for: (finding, column, condition). -#}
{% macro cell_checks(plan) %}
    {% set checks = [] %}
    {% set scale = 100 if plan.return_type == 'percent' else 1 %}
    {% set returns = [] if plan.has_prices else ['return_value'] %}
    {% for column in returns + (['delisting_return'] if plan.has_delisting_returns else []) %}
        {% set bounds = '-100 and 100' if plan.return_type == 'log' else -scale ~ ' and 1e43' %}
        {% do checks.append(('return_out_of_range', column, column ~ ' not between ' ~ bounds)) %}
    {% endfor %}
    {% if plan.has_prices %}
        {% do checks.append(('negative_price', 'return_value', 'return_value < 0')) %}
        {% do checks.append(('zero_price', 'return_value', 'return_value = 0')) %}
    {% elif scale == 1 %}
        {% do checks.append(('large_return', 'return_value', 'abs(return_value) > 0.5e0')) %}
    {% endif %}

    {% for one in plan.characteristics %}
        {% set inputs = value_columns(one.inputs) %}
        {% if one.derive == 'market_cap' %}
            {% if not (plan.has_prices and one.inputs[0] == plan.price_value) %}
                {% do checks.append(('zero_price', inputs[0], inputs[0] ~ ' = 0')) %}
                {% if not plan.absolute_prices %}
                    {% do checks.append(('negative_price', inputs[0], inputs[0] ~ ' < 0')) %}
                {% endif %}
            {% endif %}
            {% do checks.append(('nonpositive_shares', inputs[1], inputs[1] ~ ' <= 0')) %}
        {% elif one.derive == 'ratio' %}
            {% do checks.append(('zero_denominator', inputs[1], inputs[1] ~ ' = 0')) %}
        {% elif one.derive == 'growth' %}
            {% do checks.append(('nonpositive_base', inputs[0], inputs[0] ~ ' <= 0')) %}
        {% endif %}
    {% endfor %}
    {{ return(checks | unique | list) }}
{% endmacro %}
