PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/pip install --quiet --disable-pip-version-check --constraint constraints.txt

.PHONY: run test test-fast test-spark lint bench bench-spark bench-nonlinear superset-check

run: .venv/installed
	$(BIN)/chardemand run
	$(BIN)/chardemand report

test: .venv/installed-dev
	$(BIN)/pytest --numprocesses 2 --dist worksteal

# The tests that need no warehouse but the demo.
test-fast: .venv/installed-dev
	$(BIN)/pytest --numprocesses 2 --dist worksteal --fast -r fE \
		--ignore tests/report/test_report_browser.py

test-spark: .venv/installed-dev .venv/installed-spark
	$(BIN)/pytest -m spark tests/spark

# sqlfluff compiles the models, macros and all, with the demo's settings from a warehouse.
lint: export CHARDEMAND_DB = target/lint.duckdb
lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	mkdir -p target
	$(BIN)/dbt run --quiet --select stg_study
	$(BIN)/sqlfluff lint models

bench: .venv/installed-dev
	$(BIN)/python -m compileall -q python
	$(BIN)/python benchmarks/speed.py

bench-spark: .venv/installed-dev .venv/installed-spark
	$(BIN)/python benchmarks/spark_cluster.py

bench-nonlinear: .venv/installed-dev
	$(BIN)/python benchmarks/nonlinear.py

superset-check: .venv/installed-dev
	$(BIN)/python examples/superset/check.py

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml constraints.txt | $(BIN)/pip
	$(INSTALL) --editable .
	touch $@

# The old DuckDB stands apart, for the test that BI tools' drivers can open a warehouse.
.venv/installed-dev: pyproject.toml constraints.txt | $(BIN)/pip
	$(INSTALL) --editable ".[dev]"
	$(BIN)/pip install --quiet --disable-pip-version-check --no-warn-conflicts --upgrade \
		--target .venv/duckdb-1.1 duckdb==1.1.3
	touch $@ .venv/installed

.venv/installed-spark: pyproject.toml constraints.txt | $(BIN)/pip
	$(INSTALL) --editable ".[spark]"
	touch $@
