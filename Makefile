PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt
# The service is several processes, which would each parse the source where Python keeps no cache.
BYTECODE := $(BIN)/python -m compileall -q app solvers migrations

.PHONY: run test lint

# Serve, and plan the example day. More options: make run ARGS="--port 9000"
run: $(VENV)/installed
	@$(BYTECODE)
	@exec $(BIN)/pourplan serve --demo $(ARGS)

# Files go whole to one of two processes, since the tests of a file share a service.
test: $(VENV)/installed-dev
	@$(BYTECODE)
	$(BIN)/pourplan compile
	$(BIN)/python -m pytest -n 2 --dist loadfile $(ARGS)

lint: $(VENV)/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Pourplan needs Python 3.11 or later. Name one: make run PYTHON=python3.12")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/installed: pyproject.toml constraints.txt | $(BIN)/python
	@echo "Installing Pourplan and its dependencies into $(VENV)"
	$(INSTALL) -e .
	@touch $@

$(VENV)/installed-dev: pyproject.toml constraints.txt | $(BIN)/python
	@echo "Installing Pourplan and its test tools into $(VENV)"
	$(INSTALL) -e '.[dev]'
	@touch $@ $(VENV)/installed
