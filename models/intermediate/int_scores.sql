{% set plan = study_plan() %}
{% set keys = plan.characteristics | map(attribute='key') | list %}
{#- By the columns that define a firm's peers, the characteristics that are ranked among them. #}
{% set ranked_among = {'month_index': keys | reject('in', plan.ranked_within) | list} %}
{% for k in plan.ranked_within %}
    {% do ranked_among.update({'month_index, group_' ~ k: [k]}) %}
{% endfor %}

-- depends_on: {{ ref('stg_guard') }}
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

    {#- In pairs: a sort drags along all its columns, and many long formulas overflow the cache. #}
    {% for pair in ranked | batch(2) %}
        ranks_{{ pair[0] }} as (
            {{ ranks('universe', 'sizes_' ~ ranked[0], pair, peers, plan.score_method) }}
        ),

        -- c(t) of the paper's section "Data": Gaussian in each month, and winsorized at 3.
        scores_{{ pair[0] }} as (
            select
                {% for k in pair %}
                    {% if plan.score_method in ['none', 'uniform'] %}
                        u_{{ k }} - 0.5e0 as score_{{ k }},
                    {% else %}
                        case
                            when quantile_{{ k }} > 3 then 3
                            when quantile_{{ k }} < -3 then -3
                            else quantile_{{ k }}
                        end as score_{{ k }},
                    {% endif %}
                    quantile_{{ k }} as sort_score_{{ k }},
                {% endfor %}
                row_key
            from ({{ normal_quantiles('ranks_' ~ pair[0], pair) }}) as quantiles
        ),
    {% endfor %}
{% endfor %}

side_by_side as (
    select
        {% for k in keys %}
            raw_{{ k }},
            {% if plan.score_method == 'none' %}
                case when score_{{ k }} is not null then raw_{{ k }} end as score_{{ k }},
            {% else %}
                score_{{ k }},
            {% endif %}
            {% if not plan.sorts_on_scores %}
                sort_score_{{ k }},
            {% endif %}
        {% endfor %}
        universe.firm_key,
        universe.month_index
    from universe
    {% for ranked in ranked_among.values() %}
        {% for k in ranked[::2] %}
            inner join scores_{{ k }} using (row_key)
        {% endfor %}
    {% endfor %}
)

select
    *,
    -- Stored, because a filter on the month crosses a join only where it joins plain columns.
    month_index + 1 as month_plus_1,
    month_index + 2 as month_plus_2
from side_by_side
-- Later steps read ranges of months.
order by month_index
