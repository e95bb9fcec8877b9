{{ config(materialized='view') }}
{% set plan = study_plan() %}
{% set rows = [] %}
{% for k in plan.characteristics | map(attribute='key') %}
    {% set score = 'cur.score_' ~ k %}
    {% do rows.append([k, 'cur.raw_' ~ k, score, score ~ ' - prev.score_' ~ k]) %}
{% endfor %}

with firms as (select * from {{ ref('int_firms') }}),

characteristics as (select * from {{ ref('int_characteristics') }}),

long_scores as (
    select
        cur.firm_key,
        -- Dated before stacking, so that a filter on the month reaches the scan.
        {{ month_end('cur.month_index') }} as month,
        {{ stack_columns(['characteristic_key', 'raw_value', 'score', 'score_change'], rows) }}
    from {{ ref('int_scores') }} as cur
    left join {{ ref('int_scores') }} as prev
        on cur.firm_key = prev.firm_key and cur.month_index - 1 = prev.month_index
)

select
    firms.firm_id,
    long_scores.month,
    characteristics.characteristic,
    long_scores.raw_value,
    long_scores.score,
    long_scores.score_change
from long_scores
inner join firms on long_scores.firm_key = firms.firm_key
inner join characteristics on long_scores.characteristic_key = characteristics.characteristic_key
