#!/bin/sh
# Runs the tests in a root of a newer Debian: test-latest.sh SUITE [pytest's arguments]
# It needs root, on a Debian machine.
set -eu
cd "$(dirname "$0")/.."
suite=$1
shift
# Outside the checkout, which QGIS and pytest search through.
root=${CHD_LATEST_ROOTS:-/var/tmp}/chd-toolbox-$suite
data=${CHD_TEST_DATA:-../shared/data}
[ "$(id -u)" -eq 0 ] || { echo "Run this as root: sudo make test-latest"; exit 1; }

# In a mount namespace of its own, the mounts end with the command.
inside_root() {
    unshare --mount sh -c '
        root=$1; shift
        mount -t proc proc "$root/proc" && mount --rbind /dev "$root/dev" &&
        exec chroot "$root" env -u PYTHONPATH -u MAKEFLAGS -u XDG_RUNTIME_DIR PATH=/usr/sbin:/usr/bin LANG=C.UTF-8 "$@"
    ' sh "$root" "$@"
}

# The root reaches the package archives in the way that this machine does.
copy_network_settings() {
    for setting in /etc/resolv.conf /etc/hosts /etc/pip.conf /etc/ssl/certs/ca-certificates.crt \
        "$HOME/.config/pip/pip.conf"; do
        [ ! -e "$setting" ] || cp --parents --dereference "$setting" "$root"
    done
    apt-config dump | grep -E '^Acquire::(Check-|https?::Proxy)' >"$root/etc/apt/apt.conf.d/99host" || true
}

# Debian 12's debootstrap cannot lay out sid, so every root starts as trixie and is upgraded from there.
make_root() {
    echo "Making a root of Debian $suite in $root"
    if ! command -v debootstrap >/dev/null; then
        sh scripts/quietly.sh apt-get update
        sh scripts/quietly.sh apt-get install -y debootstrap
    fi
    archive=$(apt-get indextargets --format '$(REPO_URI)' 'Created-By: Packages' | grep -v security | head -n 1)
    rm -rf --one-file-system "$root"
    debootstrap --variant=minbase --include=ca-certificates,make trixie "$root" "$archive" >/dev/null
    copy_network_settings
    echo "deb $archive $suite main" >"$root/etc/apt/sources.list"
    inside_root apt-get update -qq
    inside_root env DEBIAN_FRONTEND=noninteractive apt-get dist-upgrade -y -qq >"$root/upgrade.log" 2>&1 ||
        { cat "$root/upgrade.log"; exit 1; }
    touch "$root/ready"
}

# Its .build stays, so that the tools are installed only once.
copy_checkout() {
    mkdir -p "$root/src/checkout" "$root/src/data"
    find "$root/src/checkout" -mindepth 1 -maxdepth 1 ! -name .build -exec rm -rf {} +
    git ls-files -z --cached --others --exclude-standard |
        tar -c --null --ignore-failed-read -T - |
        tar -x -C "$root/src/checkout"
    [ ! -d "$data" ] || cp -ru "$data/." "$root/src/data"
}

[ -e "$root/ready" ] || make_root
copy_network_settings
copy_checkout
echo "Testing on Debian $suite"
inside_root env CHD_TEST_DATA=/src/data make --no-print-directory -C /src/checkout test ARGS="$*"
