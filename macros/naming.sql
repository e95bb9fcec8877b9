{#- Working tables stand in chardemand_internal, beside the results' schema. -#}
{% macro generate_schema_name(custom_schema_name, node) -%}
    {%- if custom_schema_name is none -%}
        {{ target.schema }}
    {%- elif target.type == 'duckdb' -%}
        chardemand_{{ custom_schema_name }}
    {%- else -%}
        {{ target.schema }}_{{ custom_schema_name }}
    {%- endif -%}
{%- endmacro %}


{#- A view that named its catalog would break when the file is renamed or attached. -#}
{% macro ref(model_name, v=none) %}
    {{ return(builtins.ref(model_name).include(database=false)) }}
{% endmacro %}
