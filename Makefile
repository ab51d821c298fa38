PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test lint bench notebooks browser

run: .venv/run.done
	$(BIN)/firstpassage $(ARGS)

# Two processes, each with one BLAS thread. Tests that share a server stay in one of them.
test: browser
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -n 2 --dist loadgroup $(ARGS)

lint: .venv/dev.done
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

bench: browser
	$(BIN)/python -m benchmarks.speed
	@echo; echo "Without AVX-512:"
	NPY_DISABLE_CPU_FEATURES="X86_V4 AVX512_ICL AVX512_SPR" $(BIN)/python -m benchmarks.speed --table
	$(BIN)/python -m benchmarks.scale
	$(BIN)/python -m benchmarks.browser
	$(BIN)/python -m benchmarks.classroom

notebooks: .venv/dev.done
	$(BIN)/jupyter lab notebooks

# A Chromium on PATH will do. Otherwise root on Debian gets the system's, and anyone else Playwright's.
browser: .venv/dev.done
	@command -v chromium || command -v chromium-browser || command -v google-chrome \
	|| { [ "$$(id -u)" = 0 ] && grep -qx ID=debian /etc/os-release \
	     && apt-get update -qq && DEBIAN_FRONTEND=noninteractive apt-get install -qq -y chromium; } \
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
