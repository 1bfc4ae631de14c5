# Each target makes the environment that it needs. `make test PYTHON=python3.12 VENV=.venv312` picks another.
VENV ?= .venv
PYTHON ?= $(shell for python in python3 python3.14 python3.13 python3.12 python3.11; do \
	$$python -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null && echo $$python && break; done)
BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --editable
# pip compiles nothing for an editable install, and where Python may not write bytecode every run would do it again.
COMPILE := $(BIN)/python -m compileall -q derive

.PHONY: demo test lint bench

demo: $(VENV)/.installed
	@$(BIN)/derive solve problems/lead-jacket.toml

test: $(VENV)/.installed-dev
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -q -rfEs -n 2 --dist loadgroup $(ARGS)

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

bench: $(VENV)/.installed
	$(BIN)/python benchmarks/run.py $(ARGS)

# pip comes last, so an environment that was left half made is made again.
$(BIN)/pip:
	@test -n "$(PYTHON)" || { echo "derive needs Python 3.11 or later: name one with PYTHON=/path/to/python" >&2; exit 1; }
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml | $(BIN)/pip
	$(INSTALL) .
	@$(COMPILE)
	@touch $@

$(VENV)/.installed-dev: pyproject.toml | $(BIN)/pip
	$(INSTALL) '.[dev,documents]'
	@$(COMPILE)
	@touch $@ $(VENV)/.installed
