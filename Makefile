PYTHON ?= python3
PORT = 8000
INSTALL = .venv/bin/python -m pip install --quiet --constraint requirements.txt --editable
# Left to reorder, xdist starts the files with fewest tests last, and those are the slowest.
pytest = OMP_NUM_THREADS=1 PYTHONDONTWRITEBYTECODE= \
	$(1)/bin/pytest --quiet --numprocesses auto --maxprocesses 4 --dist loadfile --no-loadscope-reorder $(TESTS)

.PHONY: run test test-lowest lint compatibility messages docs pictures

run: .venv/installed
	.venv/bin/popweb serve --demo --port $(PORT)

test: .venv/installed-dev
	$(call pytest,.venv)

# The tests on the lowest versions that pyproject.toml allows, in an environment of their own.
test-lowest: .venv-lowest/installed
	$(call pytest,.venv-lowest)

lint: .venv/installed-dev
	.venv/bin/ruff check .
	.venv/bin/ruff format --check .
	.venv/bin/mypy
	.venv/bin/lint-imports --no-cache

# Compares this tree with each released commit. For example: make compatibility OPTIONS="--quick --exact"
compatibility: .venv/installed-dev
	.venv/bin/python -m compatibility $(OPTIONS)

# Adds new strings to the catalogues. It needs GNU gettext.
messages: .venv/installed-dev
	.venv/bin/popweb makemessages --all --no-location --no-obsolete --ignore tests --ignore benchmarks

# Rewrites the lists of commands, options, methods and flags from their declarations.
docs: .venv/installed
	.venv/bin/popweb shell --no-imports --command "from docs.generate import write; write()"

# Retakes the tutorial's pictures. It needs Chromium, LibreOffice and poppler.
pictures: .venv/installed .venv/installed-dev
	.venv/bin/python docs/pictures.py

.venv/bin/pip:
	$(PYTHON) -m venv .venv

# Installing also compiles the translations.
.venv/installed: pyproject.toml requirements.txt $(wildcard popweb/locale/*/*/*.po) | .venv/bin/pip
	$(INSTALL) .
	touch $@

.venv/installed-dev: pyproject.toml requirements.txt | .venv/bin/pip
	$(INSTALL) '.[dev]'
	touch $@

.venv-lowest/installed: pyproject.toml .ci/lowest.py
	$(PYTHON) -m venv .venv-lowest
	.venv-lowest/bin/python .ci/lowest.py > .venv-lowest/pins.txt
	.venv-lowest/bin/python -m pip install --quiet --requirement .venv-lowest/pins.txt --editable '.[test]'
	touch $@
