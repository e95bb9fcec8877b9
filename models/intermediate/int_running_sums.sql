{% set plan = study_plan() %}
{% set all_summands = summands_of(averaged_columns(plan), plan) %}
{% set own_summands = {} %}
{% for one in plan.specifications %}
    {% do own_summands.update({one.key: summands_of(averaged_columns(plan, one), plan)}) %}
{% endfor %}
{#- The keys, the count and a hash table's own entries weigh about eight numbers a row. #}
{% set by_recursion = fits_in_memory(ref('int_sample'), all_summands | length + 8) %}

with observations as {{ inlined() }} (select * from {{ ref('int_observations') }}),

sample_rows as {{ inlined() }} (
    select * from {{ ref('int_sample') }}
    where outcome is not null
),

stays as (
    select
        specification_key,
        firm_key,
        month_index,
        lead(month_index) over (
            partition by specification_key, firm_key order by month_index
        ) as next_month
    from sample_rows
),

last_months as (
    select
        specification_key,
        max(month_index) as last_month
    from sample_rows
    group by specification_key
),

-- A firm needs its sums in every month where a window that holds it can open or close.
absences as (
    select
        stays.specification_key,
        stays.firm_key,
        stays.month_index + 1 as first_absent,
        coalesce(
            stays.next_month - 1,
            least(stays.month_index + {{ plan.lengths | max }} - 1, last_months.last_month)
        ) as last_absent
    from stays
    inner join last_months on stays.specification_key = last_months.specification_key
),

absent_months as {{ computed_once() }} (
    select
        specification_key,
        firm_key,
        {{ each_integer('first_absent', 'last_absent') }} as month_index
    from absences
    where first_absent <= last_absent
),

{% for specification in plan.specifications %}
    starts_{{ specification.key }} as (
        select
            {% for name in own_summands[specification.key] %}
                0e0 as {{ name }},
            {% endfor %}
            0 as n_obs,
            0 as n_months,
            firm_key,
            min(month_index) - 1 as month_index
        from sample_rows
        where specification_key = {{ specification.key }}
        group by firm_key
    ),

    calendar_{{ specification.key }} as {{ inlined() }} (
        select
            {% for name, part in own_summands[specification.key].items() %}
                {{ part }} as {{ name }},
            {% endfor %}
            1 as n_obs,
            1 as n_months,
            firm_key,
            month_index
        from observations
        where specification_key = {{ specification.key }}
        union all
        select
            {% for name in own_summands[specification.key] %}
                0e0 as {{ name }},
            {% endfor %}
            0 as n_obs,
            1 as n_months,
            firm_key,
            month_index
        from absent_months
        where specification_key = {{ specification.key }}
    ){{ ',' if not loop.last }}
{% endfor %}

{% for specification in plan.specifications %}
    {% set own_names = own_summands[specification.key] | list %}
    {{ 'union all' if not loop.first }}
    select
        {% for name in all_summands %}
            {% if name in own_names %}
                {{ name }},
            {% else %}
                cast(null as double) as {{ name }},
            {% endif %}
        {% endfor %}
        {{ specification.key }} as specification_key,
        firm_key,
        month_index,
        cast(n_obs as int) as n_obs,
        cast(n_months as int) as n_months
    from (
        {{ running_sums(
            'starts_' ~ specification.key,
            'calendar_' ~ specification.key,
            own_names + ['n_obs', 'n_months'],
            by_recursion
        ) }}
    ) as to_date
{% endfor %}
