# Every target sets up what it needs in .venv. PYTHON picks the interpreter (3.11 or newer).
PYTHON ?= python3
BIN := $(CURDIR)/.venv/bin
PY := $(BIN)/python
READY := .venv/ready
export PATH := $(BIN):$(PATH)

.PHONY: test lint export demo docs lab test-browser bench accuracy

test: lint
	$(PY) -m tools.check_export
	OMP_NUM_THREADS=1 $(BIN)/nbdev-test
	OMP_NUM_THREADS=1 $(PY) -m pytest -n auto --dist loadfile

demo: $(READY)
	MPLBACKEND=agg $(PY) -c 'from hybridshrink.wine_study import main; main()'

docs: $(READY) node_modules/katex
	$(PY) -m tools.build_site

lab: $(READY)
	$(BIN)/jupyter lab --allow-root nbs/playground.ipynb

test-browser: docs
	$(PY) -m pytest -m browser

node_modules/katex:
	npm install --no-save --no-package-lock --no-audit --no-fund --prefix . katex@0.16.11

lint: $(READY)
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy

export: $(READY)
	$(BIN)/ruff format nbs
	$(BIN)/nbdev-clean --clear-all
	$(BIN)/nbdev-export

$(READY): settings.ini setup.py pyproject.toml
	test -x $(PY) || $(PYTHON) -m venv .venv
	$(PY) -m pip install --quiet --editable '.[dev]'
	touch $@

# The benchmarks' main peer needs SciPy 1.18, and so Python 3.12 or newer.
BENCH_PYTHON ?= $(shell for p in $(PYTHON) python3.12 python3.13 python3.14 \
	$$(pyenv root 2>/dev/null)/versions/*/bin/python; do \
	$$p -c 'import sys; sys.exit(sys.version_info < (3, 12))' 2>/dev/null && echo $$p && break; done)
BENCH_PY := .venv-bench/bin/python

bench: .venv-bench/ready
	$(BENCH_PY) -m benchmarks.speed

accuracy: .venv-bench/ready
	OMP_NUM_THREADS=1 $(BENCH_PY) -m benchmarks.accuracy

.venv-bench/ready: settings.ini setup.py pyproject.toml
	@test -n "$(BENCH_PYTHON)" || { echo "Set BENCH_PYTHON to Python 3.12 or newer." >&2; exit 1; }
	$(BENCH_PYTHON) -m venv .venv-bench
	$(BENCH_PY) -m pip install --quiet --editable '.[bench]'
	touch $@
