PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
WINDOWS_TOOLS := build/windows-work/tools

.PHONY: demo quick test test-lowest soak lint bench kit windows test-windows windows-pins migration translations pictures

demo: $(VENV)/.product
	$(BIN)/crewtrack demo $(if $(PORT),--port $(PORT))

test: $(VENV)/.tools
	$(BIN)/python -m compileall -q crewtrack  # or each process that a test starts may compile it anew
	$(BIN)/pytest -n auto --dist worksteal

# The inner loop: the rules, importers and services, on SQLite alone.
quick: $(VENV)/.tools
	$(BIN)/python -m compileall -q crewtrack
	$(BIN)/pytest -n auto --dist worksteal --quick

# The tests, on the oldest version of each library that pyproject.toml allows.
test-lowest: $(VENV)/.tools
	rm -rf build/lowest && $(PYTHON) -m venv build/lowest
	$(BIN)/python -m tests.support.lowest_versions > build/lowest/constraints.txt
	build/lowest/bin/pip install --quiet --constraint build/lowest/constraints.txt --editable '.[dev]'
	build/lowest/bin/python -m compileall -q crewtrack
	build/lowest/bin/pytest -n auto --dist worksteal

soak: $(VENV)/.tools
	$(BIN)/python -m benchmarks.soak $(KILLS)

lint: $(VENV)/.tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: $(VENV)/.tools
	$(BIN)/python -m benchmarks $(ONLY)

# A folder for a USB stick, which installs on Linux with no network. It is for the Python version that makes it.
kit: $(BIN)/python
	rm -rf build/kit && mkdir -p build/kit && cp kit/* constraints.txt build/kit/
	$(BIN)/pip wheel --quiet --no-deps --wheel-dir build/kit/wheels .
	$(BIN)/pip download --quiet --only-binary :all: -c constraints.txt --dest build/kit/wheels build/kit/wheels/crewtrack-*.whl

# The installer and the portable zip, in build/windows. PYTHON_ZIP=FILE takes Python's official embeddable zip.
# The libraries are wanted for their licence texts, which Pango's wheel lacks.
windows: $(WINDOWS_TOOLS)/.ready
	.ci/install nsis libpango-1.0-0 libpangoft2-1.0-0 libpq5
	$(WINDOWS_TOOLS)/bin/python -m windows.build $(if $(PYTHON_ZIP),--python-zip "$(PYTHON_ZIP)") $(if $(QUICK),--quick)

# Installs, uses, upgrades and uninstalls that build under Wine, and runs some of the tests there.
test-windows: windows $(VENV)/.tools
	.ci/install wine wine64 binutils-mingw-w64-x86-64 chromium-headless-shell
	$(BIN)/pytest --verbose --exitfirst --basetemp build/windows-work/wine tests/wine/check_package.py

windows-pins: $(WINDOWS_TOOLS)/.ready
	$(WINDOWS_TOOLS)/bin/python -m windows.pin

pictures: $(VENV)/.tools
	$(BIN)/python -m docs.draw_pictures

# make migration NAME="Add the order book": drafts the next migration from the models.
migration: $(VENV)/.tools
	mkdir -p build && rm -f build/scratch.sqlite3
	$(BIN)/alembic upgrade head
	$(BIN)/alembic revision --autogenerate -m "$(NAME)" \
		--rev-id $$(printf %04d $$(($$(ls migrations/versions | grep -c '^[0-9]') + 1)))
	$(BIN)/ruff format -q migrations

# Brings the Hindi catalogue in step with the source; new messages are left empty, to be translated.
translations: $(VENV)/.tools
	mkdir -p build
	$(BIN)/pybabel -q extract -F pyproject.toml --ignore-dirs '.* build' --add-location=file \
		-o build/messages.pot .
	$(BIN)/pybabel -q update -i build/messages.pot -o crewtrack/translations/hi.po -l hi \
		--no-wrap --no-fuzzy-matching --ignore-obsolete --ignore-pot-creation-date

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "crewtrack needs Python 3.11 or later.")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/.product: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/pip install --quiet --constraint constraints.txt --editable .
	touch $@

$(VENV)/.tools: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/pip install --quiet --constraint constraints.txt --editable '.[dev]'
	touch $@ $(VENV)/.product

$(WINDOWS_TOOLS)/.ready: windows/pins/tools.txt
	$(PYTHON) -m venv --clear $(WINDOWS_TOOLS)
	$(WINDOWS_TOOLS)/bin/pip install --quiet --require-hashes --requirement $<
	touch $@
