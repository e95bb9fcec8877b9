{#-
    `dbt run --select` must not set tables of one study beside tables of another. The view
    built_from says which study each model was last built from, and a selection that would leave
    a model of another study standing is refused. A warehouse without the view was built whole.
-#}

{% macro begin_build() %}
    {% set build = chardemand.this_build() %}
    {% if build and load_relation(build.study) %}
        {% if 'stg_study' not in build.selected %}
            {% do chardemand.refuse_unread_vars(build) %}
            {% do chardemand.refuse_mixed_studies() %}
        {% endif %}
        {#- If dbt is killed, the selected models belong to no known study. -#}
        {% do chardemand.record_built(build, []) %}
    {% endif %}
{% endmacro %}


{% macro end_build(results) %}
    {% set build = chardemand.this_build() %}
    {% set built = results | selectattr('status', 'eq', 'success') | map(attribute='node.name') | list %}
    {% if build and (load_relation(build.study) or 'stg_study' in built) %}
        {% do chardemand.record_built(build, build.selected | select('in', built) | list) %}
    {% endif %}
{% endmacro %}


{% macro refuse_mixed_studies() %}
    {% set build = chardemand.this_build() %}
    {% if build and build.left_standing %}
        {% set digest, built_from = chardemand.study_digest(build), chardemand.built_from(build) %}
        {% set stale = [] %}
        {% for name in build.left_standing if built_from.get(name) != digest %}
            {% do stale.append(name) %}
        {% endfor %}
        {% if stale %}
            {% do exceptions.raise_compiler_error(
                'The selection leaves out models that were built from other settings or input, or '
                ~ 'whose build did not finish: ' ~ stale[:5] | join(', ') ~ (', ...' if stale[5:] else '.')
                ~ ' Add `package:chardemand` to the selection.'
            ) %}
        {% endif %}
    {% endif %}
{% endmacro %}


{#- Only stg_study reads the vars. With none given, a selection goes on with the stored study. -#}
{% macro refuse_unread_vars(build) %}
    {% set stored = run_query('select * from ' ~ build.study).rows[0].get('requested') %}
    {% set requested = fromyaml(stored or '{}') %}
    {% set names = run_query(
        'select entry.setting from (select ' ~ chardemand.each_element('entries') ~ ' as entry from ' ~ build.study ~ ')'
    ).columns[0].values() if stored else [] %}
    {% set command_line, given = invocation_args_dict.get('vars') or {}, dict(var('chardemand', {}) or {}) %}
    {% for name in names if name not in command_line.get('chardemand', {}) %}
        {% if name in command_line %}
            {% do given.update({name: command_line[name]}) %}
        {% elif project_name == 'chardemand' and name not in given and var.has_var(name) %}
            {% do given.update({name: var(name)}) %}
        {% endif %}
    {% endfor %}
    {#- A scope inside --vars hides the project's own from var(). -#}
    {% set wanted = dict(requested, **given) if 'chardemand' in command_line else given %}
    {% if not stored or (given and wanted != requested) %}
        {% do exceptions.raise_compiler_error(
            'The vars or the release of chardemand are not those of the stored study, and the '
            ~ 'selection leaves out stg_study, which reads them. Add `package:chardemand` to it.'
        ) %}
    {% endif %}
{% endmacro %}


{#- Which of our stored models dbt is about to build, and which it leaves; none if it builds none. -#}
{% macro this_build() %}
    {% if not execute or flags.WHICH not in ['run', 'build', 'retry'] %}
        {{ return(none) }}
    {% endif %}
    {% set build = {'selected': [], 'left_standing': []} %}
    {% for node in graph.nodes.values() if node.package_name == 'chardemand' and node.resource_type == 'model'
        and node.fqn[1] in ['staging', 'intermediate', 'marts'] and node.config.materialized != 'ephemeral'
        and node.name != 'stg_panel_input' %}
        {% set relation = api.Relation.create(node.database, node.schema, node.alias) %}
        {% if node.name == 'stg_study' %}
            {% do build.update(study=relation, ledger=relation.replace_path(identifier='built_from')) %}
        {% endif %}
        {% if node.unique_id in selected_resources %}
            {% do build.selected.append(node.name) %}
        {% elif load_relation(relation) %}
            {% do build.left_standing.append(node.name) %}
        {% endif %}
    {% endfor %}
    {{ return(build if build.selected else none) }}
{% endmacro %}


{% macro study_digest(build) %}
    {{ return(run_query('select md5(settings || source || plan) from ' ~ build.study).rows[0][0]) }}
{% endmacro %}


{% macro built_from(build) %}
    {% if load_relation(build.ledger) %}
        {{ return(fromjson(run_query('select studies from ' ~ build.ledger).rows[0][0])) }}
    {% endif %}
    {{ return({}.fromkeys(build.left_standing, chardemand.study_digest(build))) }}
{% endmacro %}


{% macro record_built(build, names) %}
    {% set studies = chardemand.built_from(build) %}
    {% do studies.update({}.fromkeys(build.selected)) %}
    {% do studies.update({}.fromkeys(names, chardemand.study_digest(build))) %}
    {% call statement() %}
        create or replace view {{ build.ledger }} as select '{{ tojson(studies) }}' as studies
    {% endcall %}
    {% do adapter.commit() %}
    {% do adapter.cache_added(build.ledger.incorporate(type='view')) %}
{% endmacro %}
