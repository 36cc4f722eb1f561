PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: demo quick test test-lowest soak lint bench kit migration translations pictures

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

# A folder for a USB stick, which installs with no network. It is for the Python version that makes it.
kit: $(BIN)/python
	rm -rf build/kit && mkdir -p build/kit && cp kit/* constraints.txt build/kit/
	$(BIN)/pip wheel --quiet --no-deps --wheel-dir build/kit/wheels .
	$(BIN)/pip download --quiet --only-binary :all: -c constraints.txt --dest build/kit/wheels build/kit/wheels/crewtrack-*.whl
	$(BIN)/pip download --quiet --only-binary :all: -c constraints.txt --dest build/kit/wheels --platform win_amd64 \
		build/kit/wheels/crewtrack-*.whl colorama tzdata  # pip takes no account of what only Windows needs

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
