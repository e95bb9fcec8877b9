{% set plan = study_plan() %}
{% set keys = plan.characteristics | map(attribute='key') | list %}
{% set is_gaussian = plan.score_method in ['midrank', 'ecdf'] %}
{#- Each sort drags along all its query's columns, so narrow queries are far cheaper. #}
{% set batches = keys | batch(3) | list %}

-- depends_on: {{ ref('stg_guard') }}
with universe as {{ inlined() }} (
    select * from {{ ref('stg_firm_months') }}
    where is_scored
),

{% for batch in batches %}
    cross_sections_{{ loop.index }} as (
        select
            month_index,
            {% for k in batch %}
                count(raw_{{ k }}) as n_{{ k }},
            {% endfor %}
            count(*) as n_rows
        from universe
        group by month_index
    ),

    -- Missing values sort last, so they move no other firm's rank.
    tie_bounds_{{ loop.index }} as (
        select
            {% for k in batch %}
                {% set by_value = 'partition by month_index order by raw_' ~ k ~ ' nulls last' %}
                raw_{{ k }},
                rank() over ({{ by_value }}) as lowest_{{ k }},
                cume_dist() over ({{ by_value }}) as highest_share_{{ k }},
            {% endfor %}
            firm_key,
            month_index
        from universe
    ),

    ranks_{{ loop.index }} as (
        select
            {% for k in batch %}
                {% set highest = 'round(bounds.highest_share_' ~ k ~ ' * sizes.n_rows)' %}
                bounds.raw_{{ k }},
                case
                    when bounds.raw_{{ k }} is not null
                        {% if plan.score_method == 'ecdf' %}
                            then {{ highest }} / sizes.n_{{ k }}
                        {% else %}
                            then (bounds.lowest_{{ k }} + {{ highest }} - 1) / (2 * sizes.n_{{ k }})
                        {% endif %}
                end as u_{{ k }},
            {% endfor %}
            bounds.firm_key,
            bounds.month_index
        from tie_bounds_{{ loop.index }} as bounds
        inner join cross_sections_{{ loop.index }} as sizes
            on bounds.month_index = sizes.month_index
    ),
{% endfor %}

ranks as (
    select
        {% for batch in batches %}
            {% set source = 'ranks_' ~ loop.index %}
            {% for k in batch %}
                {{ source }}.raw_{{ k }},
                {{ source }}.u_{{ k }},
                {% if is_gaussian %}
                    {{ normal_quantile_argument(source ~ '.u_' ~ k) }} as argument_{{ k }},
                {% endif %}
            {% endfor %}
        {% endfor %}
        ranks_1.firm_key,
        ranks_1.month_index
    from ranks_1
    {% for index in range(2, batches | length + 1) %}
        left join ranks_{{ index }}
            on
                ranks_1.firm_key = ranks_{{ index }}.firm_key
                and ranks_1.month_index = ranks_{{ index }}.month_index
    {% endfor %}
)

select
    {% for k in keys %}
        raw_{{ k }},
        u_{{ k }},
        {% if is_gaussian %}
            {{ clipped_normal_quantile('u_' ~ k, 'argument_' ~ k) }} as score_{{ k }},
        {% elif plan.score_method == 'uniform' %}
            u_{{ k }} - 0.5e0 as score_{{ k }},
        {% else %}
            raw_{{ k }} as score_{{ k }},
        {% endif %}
    {% endfor %}
    firm_key,
    month_index
from ranks
