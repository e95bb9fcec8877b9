{#-
    What the settings say about the input's layout. The three lists hold positions of value columns:
    the panel's that stay in their row's month, the panel's that belong to the month before, and
    those of the returns panel. Prices and share counts are never shifted.
-#}
{% macro panel_layout(plan) %}
    {% set prices = [plan.price_value] if plan.price_value else [] %}
    {% for one in plan.characteristics if one.derive == 'market_cap' %}
        {% do prices.extend(one.inputs) %}
    {% endfor %}

    {% set current, lagged, second = [], [], [] %}
    {% for position in range(1, plan.n_values + 1) %}
        {% if plan.value_sources and plan.value_sources[position - 1] %}
            {% do second.append(position) %}
        {% elif plan.characteristics_lagged and position not in prices %}
            {% do lagged.append(position) %}
        {% else %}
            {% do current.append(position) %}
        {% endif %}
    {% endfor %}

    {% set labels = [[], []] %}
    {% for cell, source in (plan.label_sources or {}).items() %}
        {% do labels[source].append(cell) %}
    {% endfor %}

    {% set is_daily = plan.frequency == 'daily' %}
    {% set is_forward = plan.return_timing == 'next_month' and not (plan.has_prices or is_daily) %}
    {% set derivations = plan.characteristics | map(attribute='derive') | list %}
    {{ return({
        'current_values': current,
        'lagged_values': lagged,
        'returns_panel_values': second,
        'cell_sets': [
            {'name': 'current_cells', 'source': 0, 'shift': 0,
             'columns': value_columns(current) + ([] if lagged else labels[0])},
            {'name': 'lagged_cells', 'source': 0, 'shift': 1,
             'columns': value_columns(lagged) + (labels[0] if lagged else [])},
            {'name': 'returns_panel_cells', 'source': 1, 'shift': 0,
             'columns': value_columns(second) + labels[1]},
        ],
        'is_daily': is_daily,
        'is_forward': is_forward,
        'is_shifted': is_forward or lagged | length > 0,
        'is_placebo': plan.placebo_seed is number,
        'has_momentum': 'momentum' in derivations,
        'has_daily_volatility': 'volatility' in derivations and is_daily,
        'has_monthly_volatility': 'volatility' in derivations and not is_daily,
    }) }}
{% endmacro %}


{#- How many months before its return month a specification reads scores, the latest first. -#}
{% macro months_read(specification) %}
    {% set lag = specification.lag %}
    {% if specification.changes or specification.fills_zero %}
        {{ return([lag, lag + 1]) }}
    {% endif %}
    {#- Without changes, the second identity reads c(t-1) and nothing of t. -#}
    {{ return([lag + 1 if specification.identity == 'second' else lag]) }}
{% endmacro %}
