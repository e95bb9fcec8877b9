{#-
    The resolved settings, as chardemand.study.Study.plan wrote them. The plan holds numbers,
    flags and fixed words only, so no text of the user's reaches Jinja or SQL.
-#}
{% macro study_plan() %}
    {% set study = ref('stg_study') %}
    {% if execute and not (flags.WHICH in ['compile', 'generate'] and load_relation(builtins.ref('stg_study')) is none) %}
        {{ return(fromjson(run_query('select plan from ' ~ study).rows[0][0])) }}
    {% endif %}
    {#- Before a study exists, dbt only needs each model to render. -#}
    {{ return({
        'characteristics': [], 'specifications': [], 'windows': [],
        'estimators': [], 'extras': [], 'n_values': 0, 'n_filters': 0, 'n_terms': 0,
        'sort_fraction': 0.5, 'characteristic_keys': []
    }) }}
{% endmacro %}
