# PyQGIS belongs to the system's Python, which need not be the first on PATH.
SYSTEM_PYTHON ?= /usr/bin/python3
# For the targets that need no QGIS.
ANY_PYTHON ?= python3
VENV := .build/venv
PYTHON := $(VENV)/bin/python
LATEST_SUITES ?= trixie sid
export QT_QPA_PLATFORM ?= offscreen
# Without one, Qt warns at each start.
export XDG_RUNTIME_DIR ?= $(CURDIR)/.build/runtime
# In a venv, pyproj looks for its data beside the venv and warns.
export PROJ_DATA ?= /usr/share/proj

.PHONY: demo test test-latest lint fuzz zip reference wheel bench setup system clean
# make VERBOSE=1 shows the commands.
ifndef VERBOSE
.SILENT:
endif

demo: setup
	$(PYTHON) -m scripts.demo demo

test: setup
	OPENBLAS_NUM_THREADS=1 $(PYTHON) -m pytest --quiet --numprocesses 2 --dist loadfile $(ARGS)

test-latest:
	for suite in $(LATEST_SUITES); do sh scripts/test-latest.sh $$suite $(ARGS) || exit; done

# QGIS's plugin repository refuses a plugin in which Bandit finds anything.
lint: setup
	$(PYTHON) -m ruff check --quiet .
	$(PYTHON) -m ruff format --quiet --diff .
	$(PYTHON) -m mypy --no-error-summary
	$(PYTHON) -m bandit --quiet --recursive __init__.py core chd_plugin
	echo "ruff, mypy and Bandit found nothing."

fuzz: setup
	PYTHONPATH=.build/plugins $(PYTHON) -m scripts.fuzz $(or $(ARGS),180)

zip:
	$(ANY_PYTHON) -m scripts.build_zip dist

wheel:
	$(ANY_PYTHON) -m pip wheel --quiet --no-deps --wheel-dir dist .
	echo "Built the wheel in dist."

reference: setup
	PYTHONPATH=.build/plugins $(PYTHON) -m scripts.reference

bench: setup
	PYTHONPATH=.build/plugins $(PYTHON) -m benchmarks.run $(ARGS)

# The link gives the checkout its import name, whatever its folder is called.
setup: $(VENV)/ready
	mkdir -p .build/plugins
	mkdir -p -m 700 .build/runtime
	ln -sfn ../.. .build/plugins/chd_toolbox

system:
	sh scripts/install-system.sh

$(VENV)/ready: requirements-dev.txt | system
	echo "Installing the test and lint tools into $(VENV)"
	$(SYSTEM_PYTHON) -m venv --system-site-packages $(VENV)
	sh scripts/quietly.sh $(PYTHON) -m pip install -r requirements-dev.txt
	touch $@

clean:
	rm -rf --one-file-system .build dist demo
