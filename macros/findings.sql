{#-
    A select list: one case of the finding `name`. Keyword arguments give other columns their
    expressions; a case stands for one row of `source` unless they say otherwise.
-#}
{% macro finding(name) -%}
    {%- set given = dict({'finding': name, 'source': 'source', 'n_rows': 1}, **kwargs) -%}
    {%- for column, type in {
        'finding': 'string', 'source': 'int', 'cell': 'string', 'n_rows': 'bigint',
        'firm_id': 'string', 'observed_on': 'date', 'source_row': 'bigint', 'other_row': 'bigint',
        'found_value': 'double', 'other_value': 'double', 'found_text': 'string',
        'reader_action': 'string',
    }.items() %}
        cast({{ given.get(column, 'null') }} as {{ type }}) as {{ column }}{{ ',' if not loop.last }}
    {%- endfor %}
{%- endmacro %}


{#- The checks of single cells that the settings call for: (finding, column, condition). -#}
{% macro cell_checks(plan) %}
    {% set checks = [] %}
    {% set bounds = {
        'percent': '-100 and 1e43', 'gross': '0 and 1e43', 'log': '-100 and 100'
    }.get(plan.return_type, '-1 and 1e43') %}
    {% set returns = [] if plan.has_prices else ['return_value'] %}
    {% for column in returns + (['delisting_return'] if plan.has_delisting_returns else []) %}
        {% do checks.append(('return_out_of_range', column, column ~ ' not between ' ~ bounds)) %}
    {% endfor %}
    {% if plan.has_prices %}
        {% do checks.append(('negative_price', 'return_value', 'return_value < 0')) %}
        {% do checks.append(('zero_price', 'return_value', 'return_value = 0')) %}
    {% elif plan.return_type != 'percent' %}
        {% set change = 'return_value - 1' if plan.return_type == 'gross' else 'return_value' %}
        {% do checks.append(('large_return', 'return_value', 'abs(' ~ change ~ ') > 0.5e0')) %}
    {% endif %}

    {% for one in plan.characteristics %}
        {% set inputs = value_columns(one.inputs[-2:]) %}
        {% if one.derive in ['market_cap', 'per_market_cap'] %}
            {% if not (plan.has_prices and one.inputs[-2] == plan.price_value) %}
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
