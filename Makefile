PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt
# The service is several processes, which would each parse the source where Python keeps no cache.
BYTECODE := $(BIN)/python -m compileall -q app solvers migrations
# The client generators have an environment of their own, since their pins conflict with ours.
GENERATORS := $(VENV)/generators
# A folder apart from the generators', since lint and the tests may install at the same time.
BIOME := $(VENV)/biome
NPM := $(shell command -v npm)
NPM_INSTALL := npm install --silent --no-audit --no-fund --ignore-scripts
# The routers' wheels are made for Python 3.12 and later, but the programs in them need no Python.
INSTALL_PROGRAMS := $(INSTALL) --python-version 3.12 --only-binary :all: --no-deps --upgrade
SITE_PACKAGES = $(shell $(BIN)/python -c 'import sysconfig; print(sysconfig.get_path("platlib"))')
# Files go whole to one of two processes, since the tests of a file share a service.
PYTEST := $(BIN)/python -m pytest -n 2 --dist loadfile
# The tests of the kernels themselves, under tests/solvers.
KERNEL_TESTS := bounds engines/auto engines/search live test_boundscheck.py test_explain.py

.PHONY: run test test-tools routers quick boundscheck lint

# Serve, with an example day that plays itself. More options: make run ARGS="--port 9000"
# With ARGS="--roads region.osm.pbf", OSRM is installed too.
run: $(VENV)/installed $(if $(findstring --roads,$(ARGS))$(POURPLAN_ROADS_FILE),$(VENV)/installed-osrm)
	@$(BYTECODE)
	@exec $(BIN)/pourplan serve --demo $(ARGS)

test: test-tools
	$(BIN)/pourplan compile
	$(PYTEST) $(ARGS)

test-tools: $(VENV)/installed-dev $(GENERATORS)/python-client $(if $(NPM),$(GENERATORS)/typescript)
	@$(MAKE) --no-print-directory --keep-going routers || echo "The routers' tests will be skipped."
	@$(BYTECODE)

# OSRM and Valhalla, for the tests and the benchmarks. Some platforms have no wheels of them.
routers: $(VENV)/installed-osrm $(VENV)/installed-valhalla
	@:

# The tests that need no service, Postgres, router or browser.
quick: $(VENV)/installed-dev
	@$(BYTECODE)
	$(BIN)/pourplan compile
	$(PYTEST) --quick $(ARGS)

# The kernels' own, on kernels that check every index. These are compiled and cached apart.
boundscheck:
	NUMBA_BOUNDSCHECK=1 $(MAKE) quick ARGS="$(addprefix tests/solvers/,$(KERNEL_TESTS)) $(ARGS)"

lint: $(VENV)/installed-dev $(if $(NPM),$(BIOME)/installed)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
ifneq ($(NPM),)
	$(BIOME)/node_modules/.bin/biome check --error-on-warnings
else ifneq ($(CI),)
	@echo "Biome needs npm, which is not installed." >&2; exit 1
else
	@echo "Skipped Biome, which lints the JavaScript: npm is not installed."
endif

$(BIN)/python:
	@$(PYTHON) -c 'import sys; (3, 11) <= sys.version_info < (3, 15) or sys.exit("Pourplan needs Python 3.11 to 3.14. Name one: make run PYTHON=python3.12")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/installed: pyproject.toml constraints.txt | $(BIN)/python
	@echo "Installing Pourplan and its dependencies into $(VENV)"
	$(INSTALL) -e .
	@touch $@

$(VENV)/installed-dev: pyproject.toml constraints.txt | $(BIN)/python
	@echo "Installing Pourplan and its test tools into $(VENV)"
	$(INSTALL) -e '.[dev]'
	@touch $@ $(VENV)/installed

# With --target, pip would leave the record of an earlier version behind.
$(VENV)/installed-osrm: constraints.txt | $(BIN)/python
	@echo "Installing OSRM into $(VENV)"
	@rm -rf "$(SITE_PACKAGES)"/osrm_bindings-*.dist-info
	$(INSTALL_PROGRAMS) --target "$(SITE_PACKAGES)" osrm-bindings
	@touch $@

$(VENV)/installed-valhalla: constraints.txt | $(BIN)/python
	@echo "Installing Valhalla into $(VENV)"
	@rm -rf $(VENV)/valhalla
	$(INSTALL_PROGRAMS) --target $(VENV)/valhalla pyvalhalla
	@touch $@

$(GENERATORS)/python-client: Makefile | $(BIN)/python
	$(BIN)/python -m venv $(GENERATORS)
	$(GENERATORS)/bin/python -m pip install --quiet --disable-pip-version-check openapi-python-client==0.29.1
	@touch $@

$(GENERATORS)/typescript: Makefile | $(BIN)/python
	$(NPM_INSTALL) --prefix $(GENERATORS) openapi-typescript@7.13.0 typescript@5.9.3
	@touch $@

$(BIOME)/installed: Makefile | $(BIN)/python
	$(NPM_INSTALL) --prefix $(BIOME) @biomejs/biome@2.6.11
	@touch $@
