{#- dbt applies these to this package's models alone, wherever it is installed. -#}

{#- Working tables stand in chardemand_internal, beside the results' schema. -#}
{% macro generate_schema_name(custom_schema_name, node) -%}
    {%- if custom_schema_name is none -%}
        {{ target.schema }}
    {%- elif target.type != 'duckdb' -%}
        {{ target.schema }}_{{ custom_schema_name }}
    {%- else -%}
        {{ target.schema ~ '_' if target.schema != 'main' }}chardemand_{{ custom_schema_name }}
    {%- endif -%}
{%- endmacro %}


{#- A view that named its own catalog would break when the file is renamed or attached. -#}
{% macro ref() %}
    {% set relation = builtins.ref(*varargs, **kwargs) %}
    {{ return(relation.include(database=false) if relation.database == target.database else relation) }}
{% endmacro %}
