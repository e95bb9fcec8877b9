models:
  - name: study
    description: >-
      The settings in force, the input's checksum, the library versions and format_version.
    config:
      contract: {enforced: true}
    data_tests:
      - unique_grain:
          arguments:
            columns: [setting]
    columns:
      - name: setting
        data_type: varchar
        description: Name of the setting or fact.
        data_tests: [not_null]
      - name: value
        data_type: varchar
        description: Text as given, or JSON for numbers, flags, lists and maps; null if unset.
