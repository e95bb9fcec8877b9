{% set plan = study_plan() %}
{% set keys = plan.characteristics | map(attribute='key') | list %}
{#- Each sort drags along all its query's columns, so narrow queries are far cheaper. #}
{% set batches = keys | batch(2) | list %}

-- depends_on: {{ ref('stg_guard') }}, {{ ref('stg_month_counts') }}
with universe as {{ inlined() }} (
    select * from {{ ref('stg_firm_months') }}
    where is_scored
),

{% for batch in batches %}
    -- Missing values sort last, so they move no other firm's rank, and rank above all values.
    tie_bounds_{{ loop.index }} as (
        select
            {% for k in batch %}
                {% set by_value = 'partition by month_index order by raw_' ~ k ~ ' nulls last' %}
                rank() over ({{ by_value }}) as lowest_{{ k }},
                cume_dist() over ({{ by_value }}) as highest_share_{{ k }},
            {% endfor %}
            row_key,
            month_index
        from universe
    ),

    ranks_{{ loop.index }} as (
        select
            {% for k in batch %}
                {% set highest = 'round(bounds.highest_share_' ~ k ~ ' * sizes.n_firms)' %}
                {% set n_values = 'sizes.n_values_' ~ k %}
                case
                    when bounds.lowest_{{ k }} <= {{ n_values }}
                        {% if plan.score_method == 'ecdf' %}
                            then {{ highest }} / {{ n_values }}
                        {% else %}
                            then (bounds.lowest_{{ k }} + {{ highest }} - 1) / (2 * {{ n_values }})
                        {% endif %}
                end as u_{{ k }},
            {% endfor %}
            bounds.row_key
        from tie_bounds_{{ loop.index }} as bounds
        inner join {{ ref('stg_month_counts') }} as sizes on bounds.month_index = sizes.month_index
    ),

    quantiles_{{ loop.index }} as (
        {{ normal_quantiles('ranks_' ~ loop.index, batch) }}
    ),

    scores_{{ loop.index }} as (
        select
            {% for k in batch %}
                quantile_{{ k }},
                {% if plan.score_method == 'uniform' %}
                    u_{{ k }} - 0.5e0 as score_{{ k }},
                {% else %}
                    case
                        when quantile_{{ k }} > 3 then 3
                        when quantile_{{ k }} < -3 then -3
                        else quantile_{{ k }}
                    end as score_{{ k }},
                {% endif %}
            {% endfor %}
            row_key
        from quantiles_{{ loop.index }}
    ){{ ',' if not loop.last }}
{% endfor %}

select
    {% for batch in batches %}
        {% set source = 'scores_' ~ loop.index %}
        {% for k in batch %}
            universe.raw_{{ k }},
            {% if not plan.sorts_on_scores %}
                {{ source }}.quantile_{{ k }},
            {% endif %}
            {% if plan.score_method == 'none' %}
                universe.raw_{{ k }} as score_{{ k }},
            {% else %}
                {{ source }}.score_{{ k }},
            {% endif %}
        {% endfor %}
    {% endfor %}
    universe.firm_key,
    universe.month_index
from universe
{% for index in range(1, batches | length + 1) %}
    inner join scores_{{ index }} on universe.row_key = scores_{{ index }}.row_key
{% endfor %}
