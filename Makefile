PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/.installed
SIDE_BY_SIDE := $(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadgroup

.PHONY: install demo test test-thorough drills test-deployment stored-backup screenshots bench lint lock

install: $(INSTALLED)

$(INSTALLED): pyproject.toml requirements.lock
	@$(PYTHON) -c 'import sys; sys.exit("Spotdesk needs Python 3.11 or newer." if sys.version_info < (3, 11) else 0)'
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --disable-pip-version-check --constraint requirements.lock --editable '.[dev]'
	@touch $@

demo: install
	@exec $(BIN)/spotdesk up --demo $(ARGS)

test: install
	$(SIDE_BY_SIDE) $(ARGS)

test-thorough: install
	$(SIDE_BY_SIDE) -m thorough $(ARGS)

drills: install
	$(BIN)/pytest -m drill tests/runtime $(ARGS)

test-deployment: install
	$(BIN)/pytest -m deployment tests/deployment $(ARGS)

stored-backup: install
	$(BIN)/python -m tests.stored.remake

screenshots: install
	$(BIN)/python -m tests.browser.screenshots

bench: install
	@$(BIN)/python -m bench --size $(or $(SIZE),small) $(ARGS)

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/djlint templates --lint
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/spotdesk makemigrations --check --dry-run

# Resolved in a new environment, so that nothing installed by hand gets in. Pinned versions stay as they are:
# delete a line, or empty the file, to move to newer ones.
lock:
	set -e; scratch=$$(mktemp -d); trap 'rm -rf "$$scratch"' EXIT; \
	$(PYTHON) -m venv "$$scratch"; \
	"$$scratch/bin/pip" install --quiet --disable-pip-version-check --no-compile --constraint requirements.lock --editable '.[dev]'; \
	"$$scratch/bin/pip" freeze --exclude-editable > "$$scratch/lock"; \
	cp "$$scratch/lock" requirements.lock
