name: chardemand
version: "0.1.0"
profile: chardemand
require-dbt-version: [">=1.11.2", "<1.12.0"]

# Settings are dbt vars: `dbt run --vars "$(cat study.yml)"`. See docs/settings.md.

model-paths: [models]
macro-paths: [macros]
test-paths: [tests/dbt]
# `dbt run` loads no seeds, so the demo in seeds/ is read like any other panel.
seed-paths: []

flags:
  send_anonymous_usage_stats: false

on-run-start: "{{ chardemand.begin_build() }}"
on-run-end: "{{ chardemand.end_build(results) }}"

models:
  chardemand:
    +materialized: table
    staging:
      +schema: internal
    intermediate:
      +schema: internal
    marts:
      +persist_docs: {relation: true, columns: true}
