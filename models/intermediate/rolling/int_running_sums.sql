{% set plan = study_plan() %}
{% set all_summands = summands_of(plan) %}
{#- Beside its summands, a row's keys and its place in a hash table weigh about six numbers. #}
{% set widths = [] %}
{% for one in plan.specifications %}
    {% do widths.append(summands_of(plan, one) | length + 6) %}
{% endfor %}
{% set by_recursion = fits_in_memory(ref('int_observations'), widths | sum) %}

with windows as (
    select
        specification_key,
        max(window_months) as longest,
        max(end_index) as last_end
    from {{ ref('int_windows') }}
    group by specification_key
),

-- A firm needs its sums from the month before its first, until no window holds it.
spans as (
    select
        specification_key,
        firm_key,
        min(month_index) - 1 as start_index,
        least(max(month_index + longest - 1), max(last_end)) as stop_index
    from {{ ref('int_sample') }}
    inner join windows using (specification_key)
    where outcome is not null
    group by specification_key, firm_key
)

{% for one in plan.specifications %}
    {% set summands = summands_of(plan, one) %}
    {% set own_spans %}
        (select firm_key, start_index, stop_index from spans where specification_key = {{ one.key }})
    {% endset %}
    {% set added %}
        (select
            {% for name, part in summands.items() %}
                {{ part }} as {{ name }},
            {% endfor %}
            1 as n_obs,
            firm_key,
            month_index
        from {{ ref('int_observations') }}
        where specification_key = {{ one.key }})
    {% endset %}
    {{ 'union all' if not loop.first }}
    select
        {% for name in all_summands %}
            {{ name if name in summands else '0e0' }} as {{ name }},
        {% endfor %}
        {{ one.key }} as specification_key,
        firm_key,
        start_index,
        month_index,
        cast(n_obs as int) as n_obs
    from ({{ running_sums(own_spans, added, summands | list + ['n_obs'], by_recursion) }}) as to_date
{% endfor %}
{{ in_order_of('specification_key, month_index') if not by_recursion }}
