{{ config(materialized='ephemeral') }}
{% set plan = study_plan() %}

with months as (
    select
        firm_id,
        month_index,
        row_key,
        log_return,
        daily_volatility
    from {{ ref('stg_panel_months') }}
){{ ',' if plan.placebo_method }}

{% if plan.placebo_method %}
    -- The seed is data, so that one compiled query serves every draw. A hash of it depends on no
    -- row order, no other month and no engine.
    seeded as (
        select
            months.*,
            concat(study.placebo_seed, '|', months.month_index) as month_seed
        from months
        cross join {{ ref('stg_study') }} as study
    ),

    {% if plan.placebo_method == 'sign_flip' %}
        drawn as (
            select
                firm_id,
                month_index,
                row_key,
                log_return as true_return,
                case
                    when md5(month_seed) < '8' then log_return
                    -- Rounding keeps the order of summation from changing a draw.
                    else 2 * round(avg(log_return) over (partition by month_index), 12) - log_return
                end as log_return,
                daily_volatility
            from seeded
        )
    {% else %}
        -- The firm that is i-th by hash takes the return of the firm that is i-th by id.
        places as (
            select
                *,
                row_number() over (
                    partition by month_index, log_return is null order by firm_id
                ) as giving_place,
                row_number() over (
                    partition by month_index, log_return is null
                    order by md5(concat(month_seed, '|', firm_id)), firm_id
                ) as taking_place
            from seeded
        ),

        drawn as (
            select
                takers.firm_id,
                takers.month_index,
                takers.row_key,
                takers.log_return as true_return,
                givers.log_return,
                case
                    when takers.log_return is null then takers.daily_volatility
                    else givers.daily_volatility
                end as daily_volatility
            from places as takers
            left join places as givers
                on
                    takers.month_index = givers.month_index
                    and takers.taking_place = givers.giving_place
                    and takers.log_return is not null
                    and givers.log_return is not null
        )
    {% endif %}

    select
        firm_id,
        month_index,
        row_key,
        log_return,
        daily_volatility,
        sum(coalesce(log_return - true_return, 0)) over (
            partition by firm_id order by month_index
        ) as price_drift
    from drawn
{% else %}
    select * from months
{% endif %}
