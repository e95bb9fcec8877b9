{#-
    Where the input keeps each cell. A part is a set of cells that reach a firm-month together: the
    panel's that stay in their row's month, the panel's that belong to the month before, and those
    of each further file. Prices and share counts are never shifted.
-#}
{% macro panel_layout(plan) %}
    {% set prices = [plan.price_value] if plan.price_value else [] %}
    {% for one in plan.characteristics if one.derive in ['market_cap', 'per_market_cap'] %}
        {% do prices.extend(one.inputs[-2:]) %}
    {% endfor %}

    {% set current, lagged, further, of_returns_panel = [], [], [], [] %}
    {% for source in plan.value_sources %}
        {% if source %}
            {% do further.append(loop.index) %}
            {% do of_returns_panel.append(loop.index) if plan.has_returns_panel and source == 1 %}
        {% elif plan.characteristics_lagged and loop.index not in prices %}
            {% do lagged.append(loop.index) %}
        {% else %}
            {% do current.append(loop.index) %}
        {% endif %}
    {% endfor %}

    {% set sources = (plan.value_sources or []) + (plan.label_sources or {}).values() | list %}
    {% set joined_parts, joined_cells, labels = [], [], [] %}
    {% for source in range((plan.n_further_files or 0) + 1) %}
        {% set cells = [] %}
        {% for cell in named_cells(plan) %}
            {% do cells.append(cell) if sources[loop.index0] == source %}
        {% endfor %}
        {% if source == 0 %}
            {% do labels.extend(cells[(current + lagged) | length:]) %}
        {% elif cells or first_filter(plan, source) %}
            {% do joined_cells.extend(cells) %}
            {% do joined_parts.append({
                'name': 'file_' ~ source, 'source': source, 'cells': cells,
                'first_filter': first_filter(plan, source)
            }) %}
        {% endif %}
    {% endfor %}
    {% set lagged_labels = labels | select('in', plan.lagged_labels) | list if lagged else [] %}
    {% set panel_parts = [
        {'name': 'current_cells', 'shift': 0, 'cells': value_columns(current) + labels | reject('in', lagged_labels) | list},
        {'name': 'lagged_cells', 'shift': 1, 'cells': value_columns(lagged) + lagged_labels},
    ] %}

    {% set grown_values = {} %}
    {% for one in plan.characteristics if one.grows_in_join %}
        {% do grown_values.update({one.inputs[0]: one.grows_in_join}) %}
    {% endfor %}

    {% set is_daily = plan.frequency == 'daily' %}
    {% set is_forward = plan.return_timing == 'next_month' and not (plan.has_prices or is_daily) %}
    {% set derivations = plan.characteristics | map(attribute='derive') | list %}
    {{ return({
        'panel_parts': panel_parts | selectattr('cells') | list,
        'joined_parts': joined_parts,
        'joined_cells': joined_cells,
        'joined_values': value_columns(further),
        'grown_values': grown_values,
        'unshifted_values': value_columns(current + of_returns_panel),
        'lagged_values': value_columns(lagged),
        'is_daily': is_daily,
        'has_daily_join': (plan.daily_sources or []) | select | list | length > 0,
        'is_forward': is_forward,
        'is_shifted': is_forward or lagged | length > 0,
        'has_momentum': 'momentum' in derivations,
        'has_daily_volatility': 'volatility' in derivations and is_daily,
        'has_monthly_volatility': 'volatility' in derivations and not is_daily,
    }) }}
{% endmacro %}


{#- The position of the first filter on a column of `source`, or 0. -#}
{% macro first_filter(plan, source) %}
    {% set sources = plan.filter_sources or [] %}
    {{ return(sources.index(source) + 1 if source in sources else 0) }}
{% endmacro %}
