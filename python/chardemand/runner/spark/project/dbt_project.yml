# dbt asks each adapter for a project of macros. This adapter's are in macros/engines.sql.
name: dbt_chardemand_spark
version: "0.1.0"
config-version: 2
