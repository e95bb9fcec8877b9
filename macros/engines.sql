{#- Every difference between DuckDB's SQL and Spark's that a model meets stands in this file. -#}

{#- In a select list: one row for each whole number from `low` to `high`, which is not smaller. -#}
{% macro each_integer(low, high) -%}
    {{ adapter.dispatch('each_integer', 'chardemand')(low, high) }}
{%- endmacro %}

{% macro default__each_integer(low, high) -%}
    cast(unnest(generate_series({{ low }}, {{ high }})) as int)
{%- endmacro %}

{% macro spark__each_integer(low, high) -%}
    explode(sequence({{ low }}, {{ high }}))
{%- endmacro %}


{#- In a select list: one row for each element of a list. -#}
{% macro each_element(list) -%}
    {{ adapter.dispatch('each_element', 'chardemand')(list) }}
{%- endmacro %}

{% macro default__each_element(list) -%}
    unnest({{ list }})
{%- endmacro %}

{% macro spark__each_element(list) -%}
    explode({{ list }})
{%- endmacro %}


{#- In a select list: turn `rows`, lists of expressions, into rows of the columns `names`. -#}
{% macro stack_columns(names, rows) -%}
    {{ adapter.dispatch('stack_columns', 'chardemand')(names, rows) }}
{%- endmacro %}

{% macro default__stack_columns(names, rows) -%}
    {% for name in names -%}
        unnest([{{ rows | map(attribute=loop.index0) | join(', ') }}]) as {{ name }}
        {{- ', ' if not loop.last }}
    {%- endfor %}
{%- endmacro %}

{% macro spark__stack_columns(names, rows) -%}
    stack({{ rows | length }}, {{ rows | map('join', ', ') | join(', ') }})
    as ({{ names | join(', ') }})
{%- endmacro %}


{#- An aggregate: the list of a column's exact, linearly interpolated quantiles. -#}
{% macro quantiles(column, levels) -%}
    {{ adapter.dispatch('quantiles', 'chardemand')(column, levels | join(', ')) }}
{%- endmacro %}

{% macro default__quantiles(column, levels) -%}
    quantile_cont({{ column }}, [{{ levels }}])
{%- endmacro %}

{% macro spark__quantiles(column, levels) -%}
    percentile({{ column }}, array({{ levels }}))
{%- endmacro %}


{#- A list's element, counted from 1. -#}
{% macro nth_element(list, position) -%}
    {{ list }}[{{ position }}{{ ' - 1' if target.type != 'duckdb' }}]
{%- endmacro %}


{#-
    After a CTE's `as`: each reader scans only the columns it needs, and nothing is copied. A stored
    view loses the hint, so views name a wide table each time they read it.
-#}
{% macro inlined() -%}
    {{ 'not materialized' if target.type == 'duckdb' }}
{%- endmacro %}


{#- Ends a query whose table is read in ranges of these columns. DuckDB then skips the rest. -#}
{% macro in_order_of(columns) -%}
    {{ 'order by ' ~ columns if target.type == 'duckdb' }}
{%- endmacro %}


{#-
    Whether the running sums of `specifications` over the rows of `spans`, and the two row groups
    that DuckDB may be writing, take at most two thirds of its memory. Beside its summands, a row's
    keys and its place in a hash table weigh about six numbers.
-#}
{% macro recursion_fits_in_memory(spans, specifications) %}
    {% if target.type != 'duckdb' or flags.WHICH not in ['run', 'build'] or not execute %}
        {{ return(false) }}
    {% endif %}
    {% set n_summands = specifications | map(attribute='summands') | map('length') | sum %}
    {% set query %}
        select 8 * {{ n_summands + 6 * specifications | length }} * (coalesce(max(n_rows), 0) + 250000)
            < parse_formatted_bytes(current_setting('memory_limit')) * 2 / 3
        from (select sum(n_obs) as n_rows from {{ spans }} group by specification_key)
    {% endset %}
    {{ return(run_query(query).rows[0][0]) }}
{% endmacro %}


{#- The session adapter runs a Python model's code itself, and writes what it returns. -#}
{% macro chardemand_spark__create_table_as(temporary, relation, compiled_code, language='sql') -%}
    {%- if language == 'python' -%}
{{ compiled_code }}
    {%- else -%}
        create table {{ relation }} using parquet as
        {{ compiled_code }}
    {%- endif -%}
{%- endmacro %}


{#- dbt-spark describes the columns of Delta and Iceberg tables only. -#}
{% macro chardemand_spark__persist_docs(relation, model, for_relation, for_columns) -%}
    {% if relation.is_table and config.persist_relation_docs() %}
        {% set text = model.description | replace("'", "\\'") %}
        {% do run_query('alter table ' ~ relation ~ " set tblproperties ('comment' = '" ~ text ~ "')") %}
        {% for name, column in model.columns.items() %}
            {% set text = column.description | replace("'", "\\'") %}
            {% do run_query('alter table ' ~ relation ~ ' alter column `' ~ name ~ "` comment '" ~ text ~ "'") %}
        {% endfor %}
    {% endif %}
{%- endmacro %}
