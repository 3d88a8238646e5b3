# PyQGIS belongs to the system's Python, which need not be the first on PATH.
SYSTEM_PYTHON ?= /usr/bin/python3
VENV := .build/venv
PYTHON := $(VENV)/bin/python
export QT_QPA_PLATFORM ?= offscreen
# In a venv, pyproj looks for its data beside the venv and warns.
export PROJ_DATA ?= /usr/share/proj

.PHONY: demo test test-latest lint fuzz zip reference wheel bench setup system clean

demo: setup
	$(PYTHON) -m scripts.demo demo

test: setup
	OPENBLAS_NUM_THREADS=1 $(PYTHON) -m pytest --numprocesses 2 --dist loadfile $(ARGS)

test-latest:
	sh scripts/test-latest.sh $(ARGS)

lint: setup
	$(PYTHON) -m ruff check .
	$(PYTHON) -m ruff format --check .
	$(PYTHON) -m mypy

fuzz: setup
	PYTHONPATH=.build/plugins $(PYTHON) -m scripts.fuzz $(or $(ARGS),180)

zip: setup
	$(PYTHON) -m scripts.build_zip dist

reference: setup
	PYTHONPATH=.build/plugins $(PYTHON) -m scripts.reference

wheel: setup
	$(PYTHON) -m pip wheel --quiet --no-deps --wheel-dir dist .

bench: setup
	PYTHONPATH=.build/plugins $(PYTHON) -m benchmarks.run $(ARGS)

# The link gives the checkout its import name, whatever its folder is called.
setup: $(VENV)/ready
	@mkdir -p .build/plugins && ln -sfn ../.. .build/plugins/chd_toolbox

system:
	@sh scripts/install-system.sh

$(VENV)/ready: requirements-dev.txt | system
	@echo "Installing the test and lint tools into $(VENV)"
	$(SYSTEM_PYTHON) -m venv --system-site-packages $(VENV)
	$(PYTHON) -m pip install --quiet -r requirements-dev.txt
	@touch $@

clean:
	rm -rf --one-file-system .build dist demo
