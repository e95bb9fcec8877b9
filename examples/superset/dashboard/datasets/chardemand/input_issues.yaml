table_name: input_issues
columns:
  - {column_name: issue, type: TEXT}
  - {column_name: column_name, type: TEXT}
  - {column_name: severity, type: TEXT}
  - {column_name: n_rows, type: BIGINT}
  - {column_name: example, type: TEXT}
  - {column_name: action, type: TEXT}
metrics: []
uuid: f2f1abf9-f582-5b6e-ad09-c048ba0102f1
database_uuid: 404f2413-bd57-5583-94ef-f823dedee141
version: 1.0.0
