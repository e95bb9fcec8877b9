{{ config(materialized='view') }}
{#- The one setting that dbt must know while it parses. var() misses a scope inside --vars. -#}
{% set scoped = (invocation_args_dict.get('vars') or {}).get('chardemand') or {} %}
{% set panel_model = scoped.panel_model or var('panel_model', none) %}

{% if panel_model %}
    select * from {{ ref(panel_model) }}
{% else %}
    -- depends_on: {{ source('study_input', 'panel') }}
    select true as is_read_by_python
{% endif %}
