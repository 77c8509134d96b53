# Every target sets up .venv itself. Choose the interpreter with `make PYTHON=python3.13 test`.
PYTHON ?= $(shell for python in python3 python3.13 python3.12 python3.11 python3.14; do \
	$$python -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null && echo $$python && break; done)
BIN := .venv/bin

.PHONY: run test lint simulate kills format setup

run: setup  ## Start the demo; pass options as ARGS="--at curb"
	@$(BIN)/curbgate demo $(ARGS)

test: setup  ## Run the tests; pass options as ARGS="tests/book -x"
	$(BIN)/pytest $(ARGS)

lint: setup  ## Check style, types and the direction of imports
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

simulate: setup  ## Run the fault simulator on 10,000 short seeds and 100 long ones
	$(BIN)/python -m tests.simulation --seeds 10000 --jobs 2 $(ARGS)
	$(BIN)/python -m tests.simulation --first 10000 --seeds 100 --steps 500 --jobs 2

kills: setup  ## Kill a loaded gateway 200 times
	$(BIN)/python -m tests.drills.kills --kills 200 $(ARGS)

format: setup
	$(BIN)/ruff check --fix-only .
	$(BIN)/ruff format .

# The stamps hold contents, not times, so switching branches reinstalls only when something differs.
# A virtual environment cannot be moved, so its folder counts too.
PINS := { pwd -P; cat constraints.txt; }

setup:
	@$(PINS) | cmp -s - .venv/made-from && test -x $(BIN)/python || { \
		test -n "$(PYTHON)" || { echo "Curbgate needs Python 3.11 or newer: set PYTHON" >&2; exit 1; }; \
		echo "Making .venv with $(PYTHON)"; \
		$(PYTHON) -m venv --clear .venv && $(PINS) > .venv/made-from; }
	@cmp -s pyproject.toml .venv/installed-from || { \
		echo "Installing Curbgate and its tools"; \
		$(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt -e '.[dev]' && \
		cp pyproject.toml .venv/installed-from; }
