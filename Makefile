PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check
PYTEST := OMP_NUM_THREADS=1 $(BIN)/python -m pytest -n 2 --dist worksteal

.PHONY: demo test trials test-postgresql compiled lint bench docs constraints

demo: $(VENV)/installed
	$(BIN)/bagdad demo

test: compiled
	BAGDAD_TEST_POSTGRESQL= $(PYTEST) -m "not trial"

trials: compiled
	BAGDAD_TEST_POSTGRESQL= $(PYTEST) -m trial

test-postgresql: compiled
	.ci/with-postgresql env $(PYTEST) $(TESTS)

# Many tests start the program, which would compile itself each time where Python may not keep its bytecode.
compiled: $(VENV)/installed-dev
	$(BIN)/python -m compileall -q bagdad

lint: $(VENV)/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: $(VENV)/installed
	$(BIN)/python benchmarks/gap_detection.py
	$(BIN)/python benchmarks/collection_speed.py
	$(BIN)/python benchmarks/entry_speed.py
	$(BIN)/python benchmarks/search_speed.py
	$(BIN)/python benchmarks/workbench_speed.py
	$(BIN)/python benchmarks/life_tables.py
	$(BIN)/python benchmarks/inverse_projection.py
	$(BIN)/python benchmarks/parishes_together.py
	$(BIN)/python benchmarks/reconstruction.py

docs: $(VENV)/installed
	$(BIN)/python docs/generate.py
	$(BIN)/python docs/generate_schemas.py

constraints:
	$(PYTHON) -m venv --clear $(VENV)
	$(INSTALL) --editable ".[dev]"
	{ echo "# The versions that the tests run on. To renew them: make constraints"; \
	  $(BIN)/python -m pip list --format freeze --exclude bagdad --exclude pip --exclude setuptools; } > constraints.txt

$(VENV)/installed: pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "BAGDAD needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)
	$(INSTALL) --constraint constraints.txt --editable .
	touch $@

$(VENV)/installed-dev: $(VENV)/installed
	$(INSTALL) --constraint constraints.txt --editable ".[dev]"
	touch $@
