{% set plan = study_plan() %}
{% set dynamic = plan.specifications | selectattr('min_coverage', 'number') | list %}
{% set positions = range(1, plan.n_sorts + 1) if dynamic else [1] %}
{% set shares = [] %}
{% for k in positions %}{% do shares.append([k, 'share_' ~ k]) %}{% endfor %}

with thresholds as (
    {% for one in dynamic %}
        select
            {{ one.key }} as specification_key,
            {{ double_literal(one.min_coverage) }} as min_coverage
        union all
    {% endfor %}
    select
        0 as specification_key,
        0e0 as min_coverage
    where false
),

windows as (select * from {{ ref('int_windows') }}),

terms as (select * from {{ ref('int_terms') }}),

months as (
    select
        {% for k in positions %}
            sum({{ 'observed_' ~ k if dynamic else 0 }}) / count(*) as share_{{ k }},
        {% endfor %}
        specification_key,
        month_index
    from {{ ref('int_observations') }}
    where {{ among_specifications(dynamic) }}
    group by specification_key, month_index
),

-- A window's coverage is the least of its months'.
least_shares as (
    select
        {% for k in positions %}
            min(months.share_{{ k }}) as share_{{ k }},
        {% endfor %}
        windows.specification_key,
        windows.window_months,
        windows.end_index
    from windows
    left join months
        on
            windows.specification_key = months.specification_key
            and windows.end_index - months.month_index between 0 and windows.window_months - 1
    group by windows.specification_key, windows.window_months, windows.end_index
),

coverages as (
    select
        specification_key,
        window_months,
        end_index,
        {{ stack_columns(['sort_key', 'coverage'], shares) }}
    from least_shares
)

select
    coverages.*,
    terms.characteristic,
    coalesce(coverages.coverage >= thresholds.min_coverage, false) as is_included
from coverages
inner join thresholds on coverages.specification_key = thresholds.specification_key
inner join terms
    on coverages.specification_key = terms.specification_key and coverages.sort_key = terms.term_key
where terms.term = 'beta'
