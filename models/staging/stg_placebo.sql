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
)

{% if panel_layout(plan).is_placebo %},

    -- The firm that is i-th by hash takes the return of the firm that is i-th by id. The hash
    -- depends on no row order, no other month and no engine.
    places as (
        select
            *,
            row_number() over (
                partition by month_index, log_return is null order by firm_id
            ) as giving_place,
            row_number() over (
                partition by month_index, log_return is null
                order by md5(concat('{{ plan.placebo_seed }}|', month_index, '|', firm_id)), firm_id
            ) as taking_place
        from months
    )

    select
        takers.firm_id,
        takers.month_index,
        takers.row_key,
        givers.log_return,
        case
            when takers.log_return is null then takers.daily_volatility
            else givers.daily_volatility
        end as daily_volatility,
        sum(coalesce(givers.log_return - takers.log_return, 0)) over (
            partition by takers.firm_id order by takers.month_index
        ) as price_drift
    from places as takers
    left join places as givers
        on
            takers.month_index = givers.month_index
            and takers.taking_place = givers.giving_place
            and takers.log_return is not null
            and givers.log_return is not null
{% else %}
    select
        firm_id,
        month_index,
        row_key,
        log_return,
        daily_volatility
    from months
{% endif %}
