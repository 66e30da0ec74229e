PYTHON ?= $(shell command -v python3.11 || command -v python3)
PORT ?= 8000
BIN := .venv/bin

.PHONY: install demo test lint bench screenshots

install: .venv/installed

demo: install
	exec $(BIN)/pumpwatch demo --port $(PORT)

# Three at once even on two cores, since many tests wait for a server or a browser.
test: install
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -n 3 --dist worksteal

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/pyright

bench: install
	$(BIN)/python bench/all.py

screenshots: install
	$(BIN)/python docs/screenshots.py

$(BIN)/uv:
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check uv

# Going through a requirements file installs the locked versions from whichever index this machine uses.
.venv/installed: pyproject.toml uv.lock | $(BIN)/uv
	$(BIN)/uv export --quiet --frozen --output-file .venv/requirements.txt --no-emit-project
	$(BIN)/uv pip install --quiet --python $(BIN)/python --compile-bytecode --requirement .venv/requirements.txt
	$(BIN)/uv pip install --quiet --python $(BIN)/python --no-deps --editable .
	touch $@
