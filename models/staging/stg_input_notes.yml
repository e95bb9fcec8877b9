models:
  - name: stg_input_notes
    description: The guard's rows of input_issues.
