PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint bench mutate fuzz

demo: .venv/has-batch
	$(BIN)/rules demo

test: .venv/has-test
	$(BIN)/pytest --numprocesses auto --maxprocesses 4

lint: .venv/has-test .venv/has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-logo

bench: .venv/has-batch .venv/has-bench
	$(BIN)/python -m benchmarks

mutate: .venv/has-batch
	$(BIN)/rules test --mutate

# make fuzz MINUTES=60, and perhaps SEED=1, CASES=100 or ONLY=agreement. Findings go to build/fuzz/.
fuzz: .venv/has-test
	PYTHONPATH=tests $(BIN)/python -m language.fuzz --minutes $(or $(MINUTES),10) \
		$(if $(SEED),--seed $(SEED)) $(if $(CASES),--cases $(CASES)) $(if $(ONLY),--only $(ONLY))

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/has-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[$*]"
	$(BIN)/python -m compileall -q interpreter
	touch $@

.NOTPARALLEL:
