{% set plan = study_plan() %}

with observations as {{ inlined() }} (select * from {{ ref('int_observations') }}),

stays as (
    select
        specification_key,
        firm_key,
        month_index,
        lead(month_index) over (
            partition by specification_key, firm_key order by month_index
        ) as next_month
    from observations
),

last_months as (
    select
        specification_key,
        max(month_index) as last_month
    from observations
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

absent_months as (
    select
        specification_key,
        firm_key,
        {{ each_integer('first_absent', 'last_absent') }} as month_index
    from absences
    where first_absent <= last_absent
)

{% for specification in plan.specifications %}
    {% set own_columns = averaged_columns(plan, specification) %}
    {{ 'union all' if not loop.first }}
    select
        {% for column in averaged_columns(plan) %}
            {% for name, part in summands(column, plan) %}
                {% if column in own_columns %}
                    sum({{ part }}) over to_date as {{ name }},
                {% else %}
                    cast(null as double) as {{ name }},
                {% endif %}
            {% endfor %}
        {% endfor %}
        {{ specification.key }} as specification_key,
        firm_key,
        month_index,
        cast(count(outcome) over to_date as int) as n_obs
    from (
        select
            {% for column in own_columns %}
                {{ column }},
            {% endfor %}
            firm_key,
            month_index
        from observations
        where specification_key = {{ specification.key }}
        union all
        select
            {% for column in own_columns %}
                cast(null as double) as {{ column }},
            {% endfor %}
            firm_key,
            month_index
        from absent_months
        where specification_key = {{ specification.key }}
    ) as firm_calendar
    window to_date as (partition by firm_key order by month_index rows unbounded preceding)
{% endfor %}
