# Every target sets up its own environment. Choose a new one's interpreter with `make PYTHON=python3.13 test`.
PYTHON ?= $(shell for python in python3 python3.13 python3.12 python3.11 python3.14; do \
	$$python -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null && echo $$python && break; done)
BIN := .venv/bin

COMPILED := .venv-compiled
PIP_INSTALL := -m pip install --disable-pip-version-check -c constraints.txt

.PHONY: run test test-compiled lint bench harness simulate kills broker-kills failover format setup setup-run compiled

run: setup-run  ## Start the demo; pass options as ARGS="--at curb"
	@$(BIN)/curbgate demo $(ARGS)

test: setup  ## Run the tests; pass options as ARGS="tests/book -x"
	$(BIN)/pytest -n 2 $(ARGS)

# First on the path, this folder would hide the compiled install. checkout.pth puts it last, for tests/ and bench/.
# The processes that it starts inherit both variables.
COMPILED_PYTHON := PYTHONPATH= PYTHONSAFEPATH=1 $(COMPILED)/bin/python

test-compiled: compiled  ## Run the tests against the compiled install
	$(COMPILED_PYTHON) -m pytest -n 2 -o pythonpath= --compiled $(ARGS)

bench: compiled  ## Race the compiled gateway against QuickFIX
	$(COMPILED_PYTHON) -m bench $(ARGS)

harness: setup  ## Trade through a day against the containers; needs Docker
	$(BIN)/python -m deploy.harness $(ARGS)

lint: setup  ## Check style, types and the direction of imports
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

simulate: compiled  ## Run the fault simulator on 10,000 short seeds and 100 long ones
	$(COMPILED_PYTHON) -m tests.simulation --seeds 10000 --jobs 2 $(ARGS)
	$(COMPILED_PYTHON) -m tests.simulation --first 10000 --seeds 100 --steps 500 --jobs 2

kills: compiled  ## Kill a loaded gateway 200 times
	$(COMPILED_PYTHON) -m tests.drills.kills --kills 200 $(ARGS)

broker-kills: compiled  ## Kill a gateway in front of a downstream book 100 times, in each dialect
	$(COMPILED_PYTHON) -m tests.drills.broker --kills 100 --dialect curbgate $(ARGS)
	$(COMPILED_PYTHON) -m tests.drills.broker --kills 100 --dialect cboe $(ARGS)
	$(COMPILED_PYTHON) -m tests.drills.broker --kills 100 --dialect standard $(ARGS)

failover: setup  ## Strike a loaded cluster in containers 20 times; needs Docker
	$(BIN)/python -m tests.drills.failover --rounds 20 $(ARGS)

format: setup
	$(BIN)/ruff check --fix-only .
	$(BIN)/ruff format .

# The stamps hold contents, not times, so switching branches reinstalls only when something differs.
# A virtual environment cannot be moved, so its folder counts too.
PINS := { pwd -P; cat constraints.txt; }

SOURCES := find setup.py pyproject.toml gateway sessions -type f ! -name '*.pyc' -exec cksum {} + | sort

define make_environment
@$(PINS) | cmp -s - $(1)/made-from && test -x $(1)/bin/python || { \
	test -n "$(PYTHON)" || { echo "Curbgate needs Python 3.11 or newer: set PYTHON" >&2; exit 1; }; \
	echo "Making $(1) with $(PYTHON)"; \
	$(PYTHON) -m venv --clear $(1) && $(PINS) > $(1)/made-from; }
endef

# An editable install compiles nothing, and an isolated build would fetch mypyc all the same.
INSTALL_EDITABLE := $(BIN)/python $(PIP_INSTALL) setuptools && $(BIN)/python $(PIP_INSTALL) --no-build-isolation -e

setup-run:  ## Install only what running needs in .venv
	$(call make_environment,.venv)
	@cmp -s pyproject.toml .venv/installed-from || { \
		echo "Installing Curbgate"; \
		touch .venv/lacks-tools && $(INSTALL_EDITABLE) . && \
		cp pyproject.toml .venv/installed-from; }

setup:  ## Install the tools for testing and linting as well
	$(call make_environment,.venv)
	@cmp -s pyproject.toml .venv/installed-from && test ! -e .venv/lacks-tools || { \
		echo "Installing Curbgate and its tools"; \
		$(INSTALL_EDITABLE) '.[dev]' && \
		cp pyproject.toml .venv/installed-from && rm -f .venv/lacks-tools; }

compiled:  ## Install a compiled build in .venv-compiled
	$(call make_environment,$(COMPILED))
	@for site in $(COMPILED)/lib/*/site-packages; do pwd -P > $$site/checkout.pth; done
	@$(SOURCES) > $(COMPILED)/sources
	@cmp -s $(COMPILED)/sources $(COMPILED)/installed-from || { \
		echo "Compiling Curbgate, which takes a few minutes"; \
		CURBGATE_BUILD=compiled $(COMPILED)/bin/python $(PIP_INSTALL) '.[dev,bench]' && \
		cp $(COMPILED)/sources $(COMPILED)/installed-from; }
