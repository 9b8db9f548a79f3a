PYTHON ?= python3
BIN := .venv/bin
#: Present once the environment has everything that pyproject.toml asks for.
READY := .venv/.installed
#: `make report PAPER=main.tex` reports on another paper.
PAPER ?=

.PHONY: report test lint environment refresh-reports

report: $(READY)
	$(BIN)/boundcheck report $(if $(PAPER),"$(PAPER)") --out boundcheck-report

# In the order of the files, which has the slow ones early.
test: $(READY)
	$(BIN)/pytest --numprocesses auto --dist loadfile --no-loadscope-reorder

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# The report that is kept in the repository.
refresh-reports: $(READY)
	$(BIN)/boundcheck report --out reports --compact

environment: $(READY)

$(READY): pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(None if sys.version_info >= (3, 11) else "boundcheck needs Python 3.11 or newer; try: make PYTHON=python3.11")'
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[dev]'
	$(BIN)/python -m compileall -q verify adversaries boundcheck
	touch $@
