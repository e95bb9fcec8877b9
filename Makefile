PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/pip install --quiet --disable-pip-version-check --constraint constraints.txt

.PHONY: run test test-fast test-lowest test-spark lint bench bench-spark bench-nonlinear superset-check

run: .venv/installed
	$(BIN)/chardemand run
	$(BIN)/chardemand report

test: .venv/installed-dev
	$(BIN)/pytest --numprocesses 2 --dist worksteal

test-fast: .venv/installed-dev
	$(BIN)/pytest --numprocesses 2 --dist worksteal -m "not builds and not spark"

# The demo, its page, the exports and the readers, on the lowest versions that pyproject.toml allows.
test-lowest: .venv/lowest/installed
	.venv/lowest/bin/chardemand run --db .venv/lowest/demo.duckdb
	.venv/lowest/bin/chardemand report --db .venv/lowest/demo.duckdb \
		--out .venv/lowest/report.html --figures .venv/lowest/figures
	.venv/lowest/bin/pytest tests/inputs/test_input_formats.py tests/inputs/test_input_cells.py \
		tests/project/test_settings.py tests/warehouse/test_export_files.py

test-spark: .venv/installed-dev .venv/installed-spark
	$(BIN)/pytest -m spark --timeout 1800

# sqlfluff compiles the models, macros and all, with the demo's settings from a warehouse.
lint: export CHARDEMAND_DB = target/lint.duckdb
lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports
	$(BIN)/mypy
	mkdir -p target
	$(BIN)/dbt run --quiet --select stg_study
	$(BIN)/sqlfluff lint models

bench: .venv/installed-dev
	$(BIN)/python -m compileall -q python
	$(BIN)/python benchmarks/speed.py
	$(BIN)/python benchmarks/features.py
	$(BIN)/python benchmarks/interfaces.py

bench-spark: .venv/installed-dev .venv/installed-spark
	$(BIN)/python benchmarks/spark_cluster.py

bench-nonlinear: .venv/installed-dev
	$(BIN)/python benchmarks/nonlinear.py

superset-check: .venv/installed-dev
	$(BIN)/python examples/superset/check.py

# The range is that of requires-python in pyproject.toml. pip's own refusal names no remedy.
$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(None if (3, 11) <= sys.version_info < (3, 14) else \
		"chardemand needs Python 3.11, 3.12 or 3.13, and $(PYTHON) is %d.%d. Name another, as in: make run PYTHON=python3.13" \
		% sys.version_info[:2])'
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

# Each `name>=version` among the dependencies becomes `name==version`.
.venv/lowest/installed: pyproject.toml | $(BIN)/pip
	$(BIN)/python -m venv --clear .venv/lowest
	sed -n '/^dependencies/,/^]/s/^ *"\(.*\)>=\([0-9.]*\).*/\1==\2/p' pyproject.toml > .venv/lowest/pins.txt
	.venv/lowest/bin/pip install --quiet --disable-pip-version-check \
		--constraint .venv/lowest/pins.txt --editable . hypothesis openpyxl pytest pytest-timeout
	touch $@

.venv/installed-spark: pyproject.toml constraints.txt | $(BIN)/pip
	$(INSTALL) --editable ".[spark]"
	touch $@
