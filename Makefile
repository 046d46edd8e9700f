PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet --no-compile --disable-pip-version-check -c constraints.txt
# Only what is imported gets bytecode, which must be kept: the service is several processes.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: run test lint

# Serve, and plan the example day. More options: make run ARGS="--port 9000"
run: $(VENV)/installed
	@exec $(BIN)/pourplan serve --demo $(ARGS)

# Files go whole to one of three processes, since the tests of a file share a service and often wait.
test: $(VENV)/installed-dev
	$(BIN)/pourplan compile
	$(BIN)/python -m pytest -n 3 --dist loadfile $(ARGS)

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
