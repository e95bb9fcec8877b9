{#-
    DuckDB replaces a table or a view in one atomic statement. dbt-duckdb's own materializations
    take about ten, for lakehouse catalogs, which for most models here costs more than the model.
    The command swaps these in (warehouse/quick_dbt.py); plain dbt never uses them.
    They leave out indexes and the check of contracts.
-#}
{% materialization draft_table, adapter='duckdb', supported_languages=['sql', 'python'] %}
    {% set relation = prepare_relation('table') %}
    {% call statement('main', language=model.language, auto_begin=false) -%}
        {%- if model.language == 'python' -%}
{{ compiled_code }}

def materialize(result, connection):
    # DuckDB would import this from one of its own threads, which can deadlock.
    import pyarrow.dataset

    connection.register("model_result", result)
    connection.execute({{ ('create or replace table ' ~ relation ~ ' as from model_result') | tojson }})
    connection.unregister("model_result")
        {%- else -%}
            create or replace table {{ relation }} as {{ compiled_code }}
        {%- endif -%}
    {%- endcall %}
    {{ return(finish_relation(relation)) }}
{% endmaterialization %}


{% materialization draft_view, adapter='duckdb' %}
    {% set relation = prepare_relation('view') %}
    {#- A view looks in its own catalog for a name that gives none. -#}
    {% set unqualified = '(?<![.])(?="' ~ relation.schema ~ '"[.])' %}
    {% set catalog = '"' ~ target.database ~ '".' if relation.database != target.database else '' %}
    {% call statement('main', auto_begin=false) -%}
        create or replace view {{ relation }} as {{ modules.re.sub(unqualified, catalog, compiled_code) }}
    {%- endcall %}
    {{ return(finish_relation(relation)) }}
{% endmaterialization %}


{% macro run_at_once(hooks) %}
    {% for hook in hooks %}
        {% set sql = render(hook.sql) | trim %}
        {% if sql %}{% do run_query(sql) %}{% endif %}
    {% endfor %}
{% endmacro %}


{% macro prepare_relation(kind) %}
    {% do run_at_once(pre_hooks) %}
    {% set existing = load_cached_relation(this) %}
    {% if existing is not none and existing.type != kind %}
        {% do run_query('drop ' ~ existing.type ~ ' ' ~ existing) %}
    {% endif %}
    {{ return(this.incorporate(type=kind)) }}
{% endmacro %}


{% macro finish_relation(relation) %}
    {% if config.persist_relation_docs() %}
        {% call statement('describe', auto_begin=false) %}
            begin;
            comment on {{ relation.type }} {{ relation }}
            is '{{ model.description | replace("'", "''") }}';
            {% for name, column in model.columns.items() %}
                comment on column {{ relation }}."{{ name }}"
                is '{{ column.description | replace("'", "''") }}';
            {% endfor %}
            commit;
        {% endcall %}
    {% endif %}
    {% do run_at_once(post_hooks) %}
    {{ return({'relations': [relation]}) }}
{% endmacro %}
