#!/bin/sh
# Installs the Debian or Ubuntu packages that are missing, and says which.
set -eu

# Without OpenBLAS, numpy's matrix products are about 75 times slower.
packages="qgis python3-qgis qgis-providers python3-gdal python3-numpy python3-scipy python3-pyproj
python3-xarray python3-netcdf4 python3-pandas python3-matplotlib python3-venv libopenblas0-pthread
python3-distributed python3-sklearn python3-eccodes fonts-dejavu-core git"

if ! command -v dpkg-query >/dev/null; then
    echo "This is not Debian or Ubuntu. Install the equivalents of these yourself:" $packages
    exit 0
fi

missing=""
for package in $packages; do
    dpkg-query -W -f='${Status}' "$package" 2>/dev/null | grep -q "ok installed" || missing="$missing $package"
done
[ -n "$missing" ] || exit 0

echo "Installing with apt, which takes a few minutes:$missing"
[ "$(id -u)" -eq 0 ] && as_root="" || as_root="sudo"
quietly="sh $(dirname "$0")/quietly.sh"
$quietly $as_root apt-get update
$quietly $as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends $missing
