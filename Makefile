# Every target sets up what it needs, in .venv or beside it. PYTHON picks the interpreter (3.11 or newer).
PYTHON ?= python3
BIN := $(CURDIR)/.venv/bin
PY := $(BIN)/python
READY := .venv/ready
export PATH := $(BIN):$(PATH)

# Runs Python on the arguments that follow, or else compiles what is stale. Either way it fails
# unless the compiled kernels, which shadow the exported ones, are of today's source.
KERNELS := -m tools.kernels

.PHONY: quarto kernels bench-kernels test test-newest test-oldest lint export demo docs lab test-clone test-browser bench accuracy scoreboard

test: lint kernels
	$(PY) -m tools.check_export
	OMP_NUM_THREADS=1 $(BIN)/nbdev-test
	OMP_NUM_THREADS=1 $(PY) -m pytest -n auto --dist loadfile

# The quick tests at each end of the versions that we allow. Each run installs the package again,
# which rebuilds its compiled code. NEWEST_PYTHON and OLDEST_PYTHON pick the interpreters.
NEWEST_PYTHON ?= $(shell $(PYTHON) -m tools.versions newest)
OLDEST_PYTHON ?= $(shell $(PYTHON) -m tools.versions oldest)
QUICK := -m pytest -n auto --dist loadfile -m 'not slow' \
	--ignore-glob 'tests/test_browser*' --ignore tests/test_install.py --ignore tests/test_clone.py

test-newest:
	$(NEWEST_PYTHON) -m venv .venv-newest
	.venv-newest/bin/python $(KERNELS) -m pip install --quiet --upgrade --upgrade-strategy eager --editable '.[test]'
	@.venv-newest/bin/python -m tools.versions report
	OMP_NUM_THREADS=1 .venv-newest/bin/python $(QUICK) -W error::DeprecationWarning -W error::FutureWarning

test-oldest:
	$(OLDEST_PYTHON) -m venv .venv-oldest
	$(PYTHON) -m tools.versions pins > .venv-oldest/pins.txt
	.venv-oldest/bin/python $(KERNELS) -m pip install --quiet --constraint .venv-oldest/pins.txt --editable '.[test]'
	@.venv-oldest/bin/python -m tools.versions report
	OMP_NUM_THREADS=1 .venv-oldest/bin/python $(QUICK)

demo: .venv-demo/ready
	.venv-demo/bin/python $(KERNELS)
	MPLBACKEND=agg .venv-demo/bin/python -c 'from hybridshrink.wine_study import main; main()'

.venv-demo/ready: settings.ini setup.py pyproject.toml
	$(PYTHON) -m venv .venv-demo
	.venv-demo/bin/python $(KERNELS) -m pip install --quiet --no-compile --editable . 'setuptools>=77'
	touch $@

# nbdev would keep each page whose notebook is unchanged, even if the package has changed.
docs: kernels quarto
	rm -rf _proc
	$(BIN)/nbdev-docs
	@echo "Serve the site with: python3 -m http.server -b 127.0.0.1 -d _site"

quarto: $(READY)
	@command -v quarto >/dev/null || sh tools/install_quarto.sh .venv

lab: kernels
	$(BIN)/jupyter lab --allow-root nbs/playground.ipynb

test-clone: $(READY)
	$(PY) -m pytest -m clone

test-browser: docs
	$(PY) -m pytest -m browser

lint: $(READY)
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy

export: $(READY)
	$(BIN)/ruff format nbs
	$(BIN)/nbdev-clean --clear-all
	$(BIN)/nbdev-export
	$(PY) $(KERNELS)

kernels: $(READY)
	$(PY) $(KERNELS)

$(READY): settings.ini setup.py pyproject.toml
	test -x $(PY) || $(PYTHON) -m venv .venv
	$(PY) $(KERNELS) -m pip install --quiet --editable '.[dev]'
	touch $@

# The benchmarks' main peer needs SciPy 1.18, and so Python 3.12 or newer.
BENCH_PYTHON ?= $(shell for p in $(PYTHON) python3.12 python3.13 python3.14 \
	$$(pyenv root 2>/dev/null)/versions/*/bin/python; do \
	$$p -c 'import sys; sys.exit(sys.version_info < (3, 12))' 2>/dev/null && echo $$p && break; done)
BENCH_PY := .venv-bench/bin/python

bench: bench-kernels
	$(BENCH_PY) -m benchmarks.speed

accuracy: bench-kernels
	OMP_NUM_THREADS=1 $(BENCH_PY) -m benchmarks.accuracy

# OPTIONS picks sections and settings, as in OPTIONS="trial --quick".
scoreboard: kernels
	OMP_NUM_THREADS=1 $(PY) -m benchmarks.scoreboard $(OPTIONS)

bench-kernels: .venv-bench/ready
	$(BENCH_PY) $(KERNELS)

.venv-bench/ready: settings.ini setup.py pyproject.toml
	@test -n "$(BENCH_PYTHON)" || { echo "Set BENCH_PYTHON to Python 3.12 or newer." >&2; exit 1; }
	$(BENCH_PYTHON) -m venv .venv-bench
	$(BENCH_PY) $(KERNELS) -m pip install --quiet --editable '.[bench]'
	touch $@
