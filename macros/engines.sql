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


{#- In bytes. None on Spark, which spills whatever it must, and wherever nothing is being built. -#}
{% macro memory_limit() %}
    {% set is_known = execute and target.type == 'duckdb' and flags.WHICH in ['run', 'build', 'retry'] %}
    {{ return("parse_formatted_bytes(current_setting('memory_limit'))" if is_known else none) }}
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
