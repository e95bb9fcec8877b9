models:
  - name: study
    description: >-
      The settings in force, the input's checksum, the library versions and format_version.
    data_tests:
      - unique_grain:
          arguments:
            columns: [setting]
    columns:
      - name: setting
        description: Name of the setting or fact.
      - name: value
        description: Text as given, or JSON for numbers, flags, lists and maps; null if unset.
