chardemand:
  target: duckdb
  outputs:
    duckdb:
      type: duckdb
      path: "{{ env_var('CHARDEMAND_DB', 'chardemand.duckdb') }}"
      schema: "{{ env_var('CHARDEMAND_SCHEMA', 'main') }}"
      threads: 2
      module_paths: [python]
      plugins:
        - module: chardemand.runner.plugin
      config_options:
        # Most BI drivers bundle DuckDB 1.x, which cannot open the newer format.
        storage_compatibility_version: v1.0.0
        autoinstall_known_extensions: false
        # Joins run as written, with the right side hashed: DuckDB misjudges one-to-one joins.
        # common_subplan would copy a wide table that one query reads twice, and
        # projection_pullup takes seconds over a wide query.
        disabled_optimizers: join_order,build_side_probe_side,common_subplan,projection_pullup
        # Nothing is ever deleted, so merging row groups would only write them twice.
        max_vacuum_tasks: 0
      settings:
        # Scores hardly compress, and trying takes as long as writing them. DuckDB ignores this
        # one among the options above.
        disabled_compression_methods: alp,alprd,rle
    spark:
      type: chardemand_spark
      method: session
      host: session
      schema: "{{ env_var('CHARDEMAND_SPARK_SCHEMA', 'chardemand') }}"
      threads: 2
