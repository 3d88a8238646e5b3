# This workflow has not been run: the project has no public home yet.
name: Tests

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  everything:
    name: Lint and all tests, with QGIS
    runs-on: ubuntu-latest
    container: debian:12
    timeout-minutes: 40
    steps:
      - name: Install make and git; the Makefile installs the rest
        run: apt-get update -qq && apt-get install -y -qq --no-install-recommends ca-certificates git make
      - uses: actions/checkout@v4
      - run: bash .ci/run

  core:
    name: The core's tests on ${{ matrix.system }}
    strategy:
      fail-fast: false
      matrix:
        system: [windows-latest, macos-latest]
    runs-on: ${{ matrix.system }}
    timeout-minutes: 40
    defaults:
      run:
        shell: bash -el {0}
    steps:
      # The checkout's folder is the package, so it must have the import name.
      - uses: actions/checkout@v4
        with:
          path: chd_toolbox
      # The tests compare both readers, and PyPI has no wheels of GDAL.
      - uses: mamba-org/setup-micromamba@v2
        with:
          environment-name: core
          condarc: "channels: [conda-forge]"
          create-args: >-
            python=3.12 numpy scipy pandas pyproj xarray netcdf4 cftime zarr matplotlib-base
            gdal libgdal-netcdf libgdal-grib python-eccodes scikit-learn gstools pytest pytest-xdist
      - run: python -m pytest --quiet --numprocesses auto chd_toolbox/tests/core
