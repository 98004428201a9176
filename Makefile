# Each target is one Python command. This file only finds, or builds, the environment for it.
PYTHON ?= python3

# -P keeps this folder off the import path, so only an installed package counts.
ifeq ($(shell "$(PYTHON)" -P -c "import gtcompanion" 2>/dev/null && echo found),found)
RUN := "$(PYTHON)"
needs =
else
RUN := .venv/bin/python
needs = .venv/has-$(1)
endif

.PHONY: help figures beyond notebooks lab book test test-install test-browser bench lock

help: ## List the targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / {printf "make %-14s %s\n", $$1, $$2}' Makefile

figures: $(call needs,test) ## Draw the paper's seven figures into figures/
	$(RUN) -m gtcompanion figures

beyond: $(call needs,test) ## Draw the figures that go beyond the paper
	$(RUN) -m gtcompanion figures --beyond

notebooks: $(call needs,test) ## Rerun every notebook, store its outputs, and rewrite the ledger
	$(RUN) -m gtcompanion refresh
	$(RUN) scripts/ledger.py

lab: $(call needs,lab) ## Open JupyterLab on start_here; LAB_FLAGS=... passes options
	$(RUN) -m jupyterlab --config=binder/jupyter_lab_config.json $(LAB_FLAGS)

book: $(call needs,book) ## Build the HTML book in build/book
	$(RUN) scripts/build_book.py

test: $(call needs,test) ## Lint, types, tests, stored outputs and plotted numbers
	$(RUN) scripts/check.py

test-install: $(call needs,ci) ## Check the wheel, a git install and the Binder set-up
	$(RUN) scripts/check_install.py

test-browser: $(call needs,ci) book ## Try JupyterLab and the book in Chromium
	$(RUN) scripts/check_browser.py

bench: $(call needs,test) ## Measure speed against baselines
	$(RUN) benchmarks/run.py

lock: ## Pin the dependencies again (needs uv)
	uv pip compile -q pyproject.toml --all-extras --universal --python-version 3.11 \
		--fork-strategy fewest \
		--no-annotate --custom-compile-command "make lock" -o requirements.txt

.venv/has-%: pyproject.toml requirements.txt
	@"$(PYTHON)" -c 'import sys; sys.version_info >= (3, 11) or sys.exit("gtcompanion needs Python 3.11 or newer. Name one, as in: make figures PYTHON=python3.11")'
	.venv/bin/python -m pip --version >/dev/null 2>&1 || "$(PYTHON)" -m venv .venv
	.venv/bin/python -m pip install -q --disable-pip-version-check -c requirements.txt -e ".[$*]"
	@touch $@
