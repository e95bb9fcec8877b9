{#- What a firm may have one row for: a month or, in a daily panel, a day. Later is larger. -#}
{% macro row_period(plan, day) -%}
    {%- if plan.frequency == 'daily' -%}
        32 * {{ month_index(day) }} + cast(day({{ day }}) as int)
    {%- else -%}
        {{ month_index(day) }}
    {%- endif -%}
{%- endmacro %}


{% macro value_columns(positions) %}
    {% set columns = [] %}
    {% for position in positions %}{% do columns.append('value_' ~ position) %}{% endfor %}
    {{ return(columns) }}
{% endmacro %}


{#- The cells that the study names: numbers, then groups and subset flags. -#}
{% macro named_cells(plan) %}
    {{ return(numbered('value', plan.n_values) + (plan.label_sources or {}) | list) }}
{% endmacro %}


{% macro any_present(columns) -%}
    {%- if columns -%} coalesce({{ columns | join(', ') }}) is not null {%- else -%} false {%- endif -%}
{%- endmacro %}


{#-
    The rows that have keys, with each set of repeats merged into one. This is a macro because
    DuckDB would copy a wide CTE that one query reads twice, as it would for `not exists`.
-#}
{% macro distinct_rows(plan, columns) -%}
    select
        given.source,
        given.firm_id,
        {{ month_index('given.observed_on') }} as month_index,
        {{ row_period(plan, 'given.observed_on') }} as period
        {%- for column in columns %},
        given.{{ column }}
        {%- endfor %}
    from {{ ref('stg_rows') }} as given
    anti join {{ ref('stg_repeats') }} as repeats
        on
            given.source = repeats.source
            and given.firm_id = repeats.firm_id
            and {{ row_period(plan, 'given.observed_on') }} = repeats.period
    where given.firm_id is not null and given.observed_on is not null
    union all
    select
        source,
        firm_id,
        month_index,
        period
        {%- for column in columns %},
        {{ column }}
        {%- endfor %}
    from {{ ref('stg_repeats') }}
{%- endmacro %}


{#- An aggregate: the last value, in the order of `position`, that is not missing. -#}
{% macro last_present(column, position) -%}
    max_by({{ column }}, case when {{ column }} is not null then {{ position }} end)
{%- endmacro %}


{% macro if_finite(number) -%}
    case when abs({{ number }}) <= 1.7976931348623157e308 then {{ number }} end
{%- endmacro %}


{#-
    A return in the declared unit, as a log. A total loss is minus infinity, so that it survives
    compounding. The guard rejects anything lower.
-#}
{% macro as_log_return(plan, column) -%}
    {%- set simple = column ~ ' / 100' if plan.return_type == 'percent' else column -%}
    {%- if plan.return_type == 'log' -%}
        {{ column }}
    {%- else -%}
        case
            when 1 + {{ simple }} > 0 then ln(1 + {{ simple }})
            when {{ column }} is not null then cast('-infinity' as double)
        end
    {%- endif -%}
{%- endmacro %}


{#- Null for a total loss, and for any log return that exp() would overflow on. -#}
{% macro if_usable(log_return) -%}
    case when abs({{ log_return }}) < 700 then {{ log_return }} end
{%- endmacro %}
