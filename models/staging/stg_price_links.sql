{% set plan = study_plan() %}
{% set month = 'characteristic_key, is_between_updates, month_index' %}
{% set choices = [] %}
{% for key, link in plan.given_links or [] %}
    {% do choices.append([key, 'cast(' ~ (link if link is number else 'null') ~ ' as int)']) %}
{% endfor %}

with given as (
    select {{ stack_columns(['characteristic_key', 'link'], choices or [[0, 0]]) }}
),

moves as (
    select
        *,
        ln(nullif(abs(value), 0)) - ln(nullif(abs(previous_value), 0)) as log_change
    from {{ ref('stg_price_moves') }}
),

slopes as (
    select
        {{ month }},
        count(*) as n_moves,
        regr_slope(log_change, log_return) as slope,
        regr_r2(log_change, log_return) as r2,
        row_number() over (
            partition by characteristic_key, is_between_updates
            order by md5(cast(month_index as string))
        ) as place
    from moves
    group by {{ month }}
    having count(*) >= 5
),

-- Ranks cost the most, and three years of months settle them.
moves_to_rank as (
    select moves.*
    from moves
    inner join slopes
        on
            moves.characteristic_key = slopes.characteristic_key
            and moves.is_between_updates = slopes.is_between_updates
            and moves.month_index = slopes.month_index
            and slopes.place <= 36
),

ranked_values as (
    select
        *,
        {{ mean_rank('value', month) }} - {{ mean_rank('previous_value', month) }} as rank_change,
        percent_rank() over (partition by {{ month }} order by previous_value) > 0.5 as is_high
    from moves_to_rank
),

ranked_moves as (
    select
        *,
        {{ mean_rank('rank_change', month) }} as change_place,
        {{ mean_rank('log_return', month) }} as return_place,
        {{ mean_rank('earlier_log_return', month) }} as earlier_return_place
    from ranked_values
),

correlations as (
    select
        {{ month }},
        count(*) as n_ranked,
        regr_slope(log_change, log_return) filter (where is_high) as high_slope,
        regr_slope(log_change, log_return) filter (where not is_high) as low_slope,
        {{ correlation('change_place', 'return_place') }} as same_correlation,
        {{ correlation('change_place', 'earlier_return_place') }} as earlier_correlation
    from ranked_moves
    group by {{ month }}
),

months as (
    select *  -- noqa: RF02
    from slopes
    left join correlations using ({{ month }})  -- noqa: ST07
),

-- The median of correlations over n moves in all has a standard error of 1.25 / √n. Four of those
-- keep a small panel from being judged by chance.
medians as (
    select
        characteristic_key,
        is_between_updates,
        {% for column in ['slope', 'high_slope', 'low_slope'] %}
            median({{ if_finite(column) }}) as {{ column }},
        {% endfor %}
        median({{ if_finite('r2') }}) > 25 / sum(n_moves) as is_slope_clear,
        median(same_correlation) as same_correlation,
        median(earlier_correlation) as earlier_correlation,
        greatest(0.2, 5 / sqrt(sum(n_ranked))) as least_correlation
    from months
    group by characteristic_key, is_between_updates
),

readings as (
    select
        characteristic_key,
        case when not is_between_updates then slope end as slope,
        case
            when is_between_updates or not is_slope_clear then 0
            -- A rank can have such a slope too, but its low values move far more than its high.
            when abs(high_slope) < abs(low_slope) / 2 then 0
            when abs(slope) between 0.5 and 1.25 then cast(sign(slope) as int)
            else 0
        end as link,
        -- A vendor's momentum, or a lagged size, moves with the month before.
        case
            when abs(earlier_correlation) > abs(same_correlation) then earlier_correlation
            else same_correlation
        end as strongest,
        least_correlation
    from medians
),

measured as (
    select
        characteristic_key,
        max(slope) as slope,
        sum(link) as link,
        max_by(
            strongest, case when abs(strongest) > least_correlation then abs(strongest) end
        ) as return_correlation
    from readings
    group by characteristic_key
)

select
    given.characteristic_key,
    cast(coalesce(given.link, measured.link, 0) as int) as link,
    measured.slope,
    measured.return_correlation,
    measured.return_correlation is null
    or coalesce(given.link, measured.link) not in (0, -measured.link) as can_rebuild
from given
left join measured on given.characteristic_key = measured.characteristic_key
where given.characteristic_key > 0
