PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
EXAMPLES := $(patsubst projects/%/project.csv,%,$(wildcard projects/*/project.csv))

.PHONY: report test lint examples pango

report: $(VENV)/.installed pango
	$(BIN)/reportgen build projects/phbpl.xlsx

test: $(VENV)/.installed-dev pango
	$(BIN)/pytest -n auto --dist loadfile

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# Each projects/NAME.xlsx is made from projects/NAME/.
examples: $(VENV)/.installed
	for name in $(EXAMPLES); do $(BIN)/reportgen convert --force projects/$$name projects/$$name.xlsx || exit; done

$(VENV)/.installed: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

$(VENV)/.installed-dev: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	touch $@ $(VENV)/.installed

# WeasyPrint needs Pango from the system. Where neither installer exists, reportgen says what to do.
pango:
	@$(BIN)/python -c "import weasyprint" >/dev/null 2>&1 || { \
	  echo "Installing Pango"; sudo=$$([ "$$(id -u)" = 0 ] || echo sudo); \
	  if command -v apt-get >/dev/null; then \
	    $$sudo apt-get update && $$sudo apt-get install -y libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0; \
	  elif command -v brew >/dev/null; then brew install pango; fi; }

.NOTPARALLEL:
