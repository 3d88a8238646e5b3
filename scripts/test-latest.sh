#!/bin/sh
# Runs the tests on QGIS 3.40 with numpy 2, in a Debian 13 root. It needs root, on a Debian machine.
set -eu
cd "$(dirname "$0")/.."
# Outside the checkout, which QGIS and pytest search through.
root=${CHD_LATEST_ROOT:-/var/tmp/chd-toolbox-trixie}
data=${CHD_TEST_DATA:-../shared/data}
[ "$(id -u)" -eq 0 ] || { echo "Run this as root: sudo make test-latest"; exit 1; }

if [ ! -e "$root/ready" ]; then
    echo "Making a Debian 13 root in $root"
    command -v debootstrap >/dev/null || { apt-get update -qq && apt-get install -y -qq debootstrap; }
    archive=$(apt-get indextargets --format '$(REPO_URI)' 'Created-By: Packages' | grep -v security | head -n 1)
    debootstrap --variant=minbase --include=ca-certificates,make trixie "$root" "$archive" >/dev/null
    touch "$root/ready"
fi

# The root reaches the package archives in the way that this machine does.
for setting in /etc/resolv.conf /etc/hosts /etc/pip.conf /etc/ssl/certs/ca-certificates.crt "$HOME/.config/pip/pip.conf"; do
    [ ! -e "$setting" ] || cp --parents --dereference "$setting" "$root"
done
mkdir -p "$root/src/checkout" "$root/src/data"
find "$root/src/checkout" -mindepth 1 -maxdepth 1 ! -name .build -exec rm -rf {} +
git ls-files -z --cached --others --exclude-standard | tar -c --null --ignore-failed-read -T - | tar -x -C "$root/src/checkout"
[ ! -d "$data" ] || cp -ru "$data/." "$root/src/data"

# In a mount namespace of its own, the mounts end with the run.
unshare --mount sh -c '
    root=$1; shift
    mount -t proc proc "$root/proc" && mount --rbind /dev "$root/dev" &&
    exec chroot "$root" env -u PYTHONPATH -u MAKEFLAGS PATH=/usr/sbin:/usr/bin LANG=C.UTF-8 CHD_TEST_DATA=/src/data \
        make -C /src/checkout test ARGS="$*"
' sh "$root" "$@"
