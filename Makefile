# Every path here is relative, so the checkout may lie in a folder with spaces in its name.
PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/python -m pip --quiet --disable-pip-version-check
PYTEST := $(BIN)/python -m pytest --numprocesses auto --maxprocesses 4 --dist loadfile --no-loadscope-reorder

.PHONY: run test drills install lint bench bench-alerts bench-languages bench-faults bench-federation bench-files bench-formats bench-harvest bench-media bench-odl bench-recommendations bench-relevance messages pins

## Set everything up and serve the sample library. More options: make run ARGS="--port 8080"
run: .venv/.runtime
	@exec $(BIN)/python manage.py serve --demo $(ARGS)

## Set everything up and run the tests. Some of them: make test ARGS="tests/oai"
test: .venv/.development
	@sh scripts/install-system-packages
	$(PYTEST) $(or $(ARGS),-m "not drill")

## The long tests of the whole system: browsers, killed processes, backups and several nodes
drills: .venv/.development
	@sh scripts/install-system-packages
	$(PYTEST) -m drill $(ARGS)

## Only set up .venv
install: .venv/.development

lint: .venv/.development
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/python -m mypy
	$(BIN)/lint-imports
	@sh scripts/check-migrations

## The speed ratios of docs/performance.md: make bench CORPUS=path/to/records.jsonl.gz
bench: .venv/.development
	$(BIN)/python -m benchmarks $(if $(CORPUS),"$(CORPUS)")

## A hundred faults of real processes: make bench-faults ARGS="ROUNDS SEED"
bench-faults: .venv/.development
	$(BIN)/python -m benchmarks.faults $(ARGS)

## The server's memory with a 3 GiB file. It needs 10 GB of room in the temporary folder.
bench-files: .venv/.development
	$(BIN)/python -m benchmarks.large_files

## The whole corpus in every format: harvested and validated, exported and imported again
bench-formats: .venv/.development
	$(BIN)/python -m benchmarks.formats $(if $(CORPUS),"$(CORPUS)")

## One library harvests the corpus from another
bench-harvest: .venv/.development
	$(BIN)/python -m benchmarks.harvesting $(if $(CORPUS),"$(CORPUS)")

## Three Index instances against one, in ranking and in speed. DATA is as below.
bench-federation: .venv/.development
	$(BIN)/python -m benchmarks.federation $(if $(DATA),"$(DATA)")

## 1,000 topics against 1,000 new documents
bench-alerts: .venv/.development
	$(BIN)/python -m benchmarks.alerts $(if $(CORPUS),"$(CORPUS)")

## Transcoding against a bare PyAV loop: make bench-media VIDEO=talk.mp4
bench-media: .venv/.development
	$(BIN)/python -m benchmarks.media $(if $(VIDEO),"$(VIDEO)")

## Two measurements of the thesis that specifies ODL
bench-odl: .venv/.development
	$(BIN)/python -m benchmarks.odl $(if $(CORPUS),"$(CORPUS)")

## Recommendations against "most popular", for simulated readers
bench-recommendations: .venv/.development
	$(BIN)/python -m benchmarks.recommendations $(if $(CORPUS),"$(CORPUS)")

## Search across languages, and loading a thesaurus. DATA is as below.
bench-languages: .venv/.development
	$(BIN)/python -m benchmarks.languages $(if $(DATA),"$(DATA)")

## How well search ranks: make bench-relevance DATA=folder/with/relevance/and/corpus
bench-relevance: .venv/.development
	$(BIN)/python -m benchmarks.relevance $(if $(DATA),"$(DATA)")

## After changing the interface's words, or a translation of them
messages: .venv/.development
	@sh scripts/update-messages

## Pin the newest versions that pyproject.toml allows
pins:
	PYTHON="$(PYTHON)" sh scripts/update-pins

.venv/.runtime: requirements.txt pyproject.toml
	@PYTHON="$(PYTHON)" sh scripts/create-venv
	@echo "Installing OpenDLib into .venv ..."
	@$(PIP) install --requirement requirements.txt
	@$(PIP) install --no-deps --editable .
	@touch $@

.venv/.development: .venv/.runtime requirements-dev.txt
	@echo "Installing the development tools ..."
	@$(PIP) install --requirement requirements-dev.txt
	@touch $@
