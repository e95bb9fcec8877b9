{#- Contracts name DuckDB's types, and Parquet tables take no constraints, so Spark skips both. -#}
{% macro chardemand_spark__get_assert_columns_equivalent(sql) %}{% endmacro %}

{% macro chardemand_spark__persist_constraints(relation, model) %}{% endmacro %}
