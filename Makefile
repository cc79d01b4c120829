# Needs only Python 3.11 to 3.13 and make: uv goes in .tools, the locked environment in .venv.
PYTHON ?= python3
UV := .tools/bin/uv
BIN := .venv/bin
ENV := .venv/.synced

.PHONY: demo test test-slow test-3.13 lint docs benchmarks

demo: $(ENV)
	$(BIN)/selsp run

test: $(ENV)
	$(BIN)/pytest -q -n 2 --dist worksteal

test-slow: $(ENV)
	$(BIN)/pytest -q -m slow -n 2 --dist loadfile

# The quick tests on the newest Python, in an environment of their own.
PYTHON_3_13 ?= 3.13
test-3.13: | $(UV)
	UV_PROJECT_ENVIRONMENT=.tools/venv-3.13 $(UV) sync --quiet --locked --python $(PYTHON_3_13)
	.tools/venv-3.13/bin/pytest -q -n 2 --dist worksteal

# mypy and import-linter find modules by folder, so they get the folders as they are installed.
lint: $(ENV)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	rm -rf build/lint && mkdir -p build/lint
	cp -Rp selsp pyproject.toml build/lint && cp -Rp conf data flows build/lint/selsp
	cd build/lint && ../../$(BIN)/mypy --cache-dir ../../.mypy_cache selsp
	cd build/lint && ../../$(BIN)/lint-imports --no-cache

docs: $(ENV)
	$(BIN)/sphinx-build -W --keep-going -q -b html docs build/site

benchmarks: $(ENV)
	$(BIN)/python -m benchmarks

$(UV):
	$(PYTHON) -m venv .tools
	.tools/bin/pip install --quiet 'uv>=0.13,<0.14'

$(ENV): pyproject.toml uv.lock | $(UV)
	$(UV) sync --locked --python .tools/bin/python
	touch $@
