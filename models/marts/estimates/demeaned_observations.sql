{{ config(materialized='view') }}
{% set plan = study_plan() %}
{% set rows = [] %}
{% for column in ['outcome'] + numbered('x', plan.n_terms) %}
    {% do rows.append([loop.index0, 'observations.' ~ column ~ ' - means.' ~ column]) %}
{% endfor %}

with members as (select * from {{ ref('int_window_rows') }}),

observations as (select * from {{ ref('int_observations') }}),

means as (select * from {{ ref('int_firm_means') }}),

terms as (select * from {{ ref('int_terms') }}),

demeaned as (
    select
        members.specification_key,
        members.specification,
        members.window_months,
        members.window_end,
        members.firm_id,
        members.month,
        {{ stack_columns(['term_key', 'deviation'], rows) }}
    from members
    inner join observations
        on
            members.specification_key = observations.specification_key
            and members.firm_key = observations.firm_key
            and members.month_index = observations.month_index
    inner join means
        on
            members.specification_key = means.specification_key
            and members.window_months = means.window_months
            and members.end_index = means.end_index
            and members.firm_key = means.firm_key
)

select
    demeaned.specification,
    demeaned.window_months,
    demeaned.window_end,
    demeaned.firm_id,
    demeaned.month,
    terms.term,
    terms.characteristic,
    demeaned.deviation as value
from demeaned
inner join terms
    on demeaned.specification_key = terms.specification_key and demeaned.term_key = terms.term_key
