PYTHON ?= python3
BIN := .venv/bin
# Two processes, each with one BLAS thread. Tests that share a server stay in one of them.
PYTEST := -m pytest -n 2 --dist loadgroup
test test-long test-newest test-oldest: export OPENBLAS_NUM_THREADS = 1
# The tests start dozens of Pythons, and each would compile the source again.
test test-long test-newest test-oldest: export PYTHONDONTWRITEBYTECODE =
LEFT_OUT := tests/test_package.py
QUICK = tests/browser tests/files tests/released $(filter-out $(LEFT_OUT),$(wildcard tests/test_*.py)) \
	tests/widgets/test_cli.py tests/widgets/test_jobs.py tests/widgets/test_network.py
test-newest: LEFT_OUT += tests/test_density.py tests/test_steps.py
test-newest: PYTEST += -m "not once"

# Install the wheel in a new environment of the Python $(1), with pip's flags $(2), and test it.
define test-wheel
	rm -rf build/$@
	$(BIN)/python -m hatchling build --target wheel --directory build/$@
	"$(1)" -m venv build/$@/venv
	build/$@/venv/bin/python -m pip install --quiet --no-compile $(2) "$$(echo build/$@/*.whl)[test]"
	build/$@/venv/bin/python -m pip list | grep -iE '^(bokeh|panel|numpy|scipy|pandas) '
	build/$@/venv/bin/python $(PYTEST) $(or $(ARGS),$(QUICK))
endef

.PHONY: run test test-long test-newest test-oldest lint bench trust notebooks renew-notebooks browser

run: .venv/run.done
	$(BIN)/firstpassage $(ARGS)

# Most browser tests are left to test-newest, and the widest sweeps to test-long. ARGS=tests runs all.
test: browser
	$(BIN)/python $(PYTEST) $(or $(ARGS),-m "core or not (browser or long)")

test-long: .venv/dev.done
	$(BIN)/python $(PYTEST) -m long $$(grep -rl --include='*.py' mark.long tests)

# What a user with the newest Python gets: the built wheel, and the newest libraries that it admits.
test-newest: browser
	$(call test-wheel,$$($(BIN)/python .ci/newest_python.py),)

# The wheel with every dependency at its declared lower bound. It needs Python 3.11 or 3.12.
test-oldest: browser
	$(BIN)/python .ci/lower_bounds.py > .venv/lower-bounds.txt
	$(call test-wheel,$(PYTHON),--constraint .venv/lower-bounds.txt)

lint: .venv/dev.done
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

bench: browser
	$(BIN)/python -m benchmarks.speed
	@echo; echo "Without AVX-512:"
	NPY_DISABLE_CPU_FEATURES="X86_V4 AVX512_ICL AVX512_SPR" $(BIN)/python -m benchmarks.speed --table
	$(BIN)/python -m benchmarks.wider
	$(BIN)/python -m benchmarks.applications
	$(BIN)/python -m benchmarks.scale
	$(BIN)/python -m benchmarks.sweeps
	$(BIN)/python -m benchmarks.fitting
	$(BIN)/python -m benchmarks.readers
	$(BIN)/python -m benchmarks.browser
	$(BIN)/python -m benchmarks.classroom

# How often the error bars, `check` and the laws are right. It takes about an hour.
trust: .venv/dev.done
	$(BIN)/python -m benchmarks.coverage
	$(BIN)/python -m benchmarks.checks
	$(BIN)/python -m benchmarks.lives
	$(BIN)/python -m benchmarks.scenarios

notebooks: .venv/dev.done
	$(BIN)/jupyter lab notebooks

# Run the notebooks, and store their text and pictures. ARGS may name some of them.
renew-notebooks: browser
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m notebooks.renew $(ARGS)

# A Chromium on PATH will do. Otherwise root on Debian gets the system's, and anyone else Playwright's.
browser: .venv/dev.done
	@command -v chromium-headless-shell || command -v chromium \
	|| command -v chromium-browser || command -v google-chrome \
	|| { [ "$$(id -u)" = 0 ] && grep -qx ID=debian /etc/os-release \
	     && apt-get update -qq && DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends \
	        chromium-headless-shell fonts-liberation fonts-dejavu-core; } \
	|| $(BIN)/playwright install chromium

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "firstpassage needs Python 3.11 or later; try make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv

.venv/run.done: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	@touch $@

.venv/dev.done: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	@touch $@ .venv/run.done
