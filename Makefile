PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt $(PIP_FLAGS)

.PHONY: report app test lint docs check-install check-floors check-newest benchmark pango

report: pango  ## the example studies, into results/
	$(BIN)/ramgt report config/examples/*.yaml

app: .venv/app-installed pango  ## the browser page, in a folder that git ignores
	$(BIN)/ramgt app studies

# Each core has a process of tests already, so further threads only get in the way.
test: .venv/dev-installed pango
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m pytest --numprocesses auto --maxprocesses 4 --dist loadfile \
		--no-loadscope-reorder --quiet -rfEs

lint: .venv/dev-installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/snakefmt --check Snakefile workflow
	$(BIN)/mypy

docs: .venv/dev-installed  ## the manual as a site, into site/
	$(BIN)/zensical build --clean --strict

check-install:  ## outside the checkout: from a git URL, and from a wheel on the newest Python
	PYTHON=$(PYTHON) bash .ci/check-install

check-floors:  ## the tests, with each dependency at its lowest allowed version
	PYTHON=$(PYTHON) bash .ci/check-floors

check-newest:  ## the tests, on the newest Python with the newest libraries
	PYTHON=$(PYTHON) bash .ci/check-newest

benchmark: .venv/dev-installed pango
	$(BIN)/python -m tests.benchmarks.run

pango: .venv/installed
	@$(BIN)/python -m ramgt.report.pango

.venv/installed: pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("ramgt needs Python 3.11 or later. Name one, as in: make PYTHON=python3.12 report")'
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(INSTALL) --editable .
	touch $@

.venv/app-installed: .venv/installed
	$(INSTALL) --editable '.[app]'
	touch $@

.venv/dev-installed: .venv/installed
	$(INSTALL) --editable '.[app,docs,dev,parquet]'
	touch $@
