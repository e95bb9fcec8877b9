{{ config(materialized='ephemeral') }}
{% set plan = study_plan() %}
{% set keys = plan.characteristics | map(attribute='key') | list %}
{#- By the columns that define a firm's peers, the characteristics that are ranked among them. #}
{% set ranked_among = {'month_index': keys | reject('in', plan.ranked_within) | list} %}
{% for k in plan.ranked_within %}
    {% do ranked_among.update({'month_index, group_' ~ k: [k]}) %}
{% endfor %}

with universe as {{ inlined() }} (
    select * from {{ ref('stg_firm_months') }}
    where is_scored
),

{% for peers, ranked in ranked_among.items() if ranked %}
    sizes_{{ ranked[0] }} as (
        select
            {% for k in ranked %}
                count(raw_{{ k }}) as n_values_{{ k }},
            {% endfor %}
            count(*) as n_firms,
            {{ peers }}
        from universe
        group by {{ peers }}
    ),

    {#- Each sort drags along all its query's columns, so narrow queries are far cheaper. #}
    {% for pair in ranked | batch(2) %}
        -- Missing values sort last, so they move no other firm's rank.
        ties_{{ pair[0] }} as (
            select
                {% for k in pair %}
                    {% set by_value = 'partition by ' ~ peers
                        ~ ' order by raw_' ~ k ~ ' nulls last' %}
                    rank() over ({{ by_value }}) as lowest_{{ k }},
                    cume_dist() over ({{ by_value }}) as share_{{ k }},
                {% endfor %}
                row_key,
                {{ peers }}
            from universe
        ),

        -- The empirical distribution function of the paper's section "Data". Tied firms share
        -- (their average rank - 1/2) / n, or under `ecdf` their highest rank / n.
        ranks_{{ pair[0] }} as (
            select
                {% for k in pair %}
                    case
                        when lowest_{{ k }} <= n_values_{{ k }}
                            {% if plan.score_method == 'ecdf' %}
                                then round(share_{{ k }} * sizes.n_firms)
                            {% else %}
                                then (lowest_{{ k }} + round(share_{{ k }} * sizes.n_firms) - 1) / 2
                            {% endif %}
                    end / n_values_{{ k }} as u_{{ k }},
                {% endfor %}
                tied.row_key
            from ties_{{ pair[0] }} as tied
            -- A firm without a group finds no size, and so gets no rank.
            left join sizes_{{ ranked[0] }} as sizes using ({{ peers }})
        ),
    {% endfor %}
{% endfor %}

side_by_side as (
    select
        {% for k in keys %}
            raw_{{ k }},
            u_{{ k }},
        {% endfor %}
        universe.firm_key,
        universe.month_index
    from universe
    {% for ranked in ranked_among.values() %}
        {% for k in ranked[::2] %}
            inner join ranks_{{ k }} using (row_key)
        {% endfor %}
    {% endfor %}
)

-- Later steps read ranges of months. Sorting here also spares DuckDB from setting up the scores'
-- long formulas once for every join.
select * from side_by_side
order by month_index
