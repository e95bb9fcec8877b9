{% set dynamic = study_plan().specifications | selectattr('min_coverage', 'number') | list %}

-- depends_on: {{ ref('int_observations') }}
with shares as (
    {% for one in dynamic %}
        {% set positions = range(1, one.characteristics | length + 1) | list %}
        {% set observed = numbered('observed', positions | length) %}
        select
            specification_key,
            month_index,
            {{ double_literal(one.min_coverage) }} as min_coverage,
            {{ stack_columns(['sort_key', 'coverage'], zip(positions, observed) | list) }}
        from (
            select
                {% for column in observed %}
                    sum({{ column }}) / count(*) as {{ column }},
                {% endfor %}
                specification_key,
                month_index
            from {{ ref('int_observations') }}
            where specification_key = {{ one.key }}
            group by specification_key, month_index
        ) as months
        union all
    {% endfor %}
    -- This gives the columns their types where no specification has dynamic entry.
    select
        0 as specification_key,
        0 as month_index,
        0e0 as min_coverage,
        0 as sort_key,
        0e0 as coverage
    where false
)

select
    specification_key,
    month_index,
    sort_key,
    coverage,
    coverage >= min_coverage as is_included
from shares
