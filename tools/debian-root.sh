#!/bin/sh
# Runs the script $2 in a root of the Debian release $1, in a copy of the files named after those.
# Needs root. The system is built once, under $DEBIAN_ROOTS.
set -eu
release=$1
script=$2
shift 2
root=${DEBIAN_ROOTS:-out}/$release

if [ ! -x "$root/usr/bin/apt-get" ]; then
  # shellcheck disable=SC2016
  mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Origin: Debian' 'Label: Debian' | head -n 1)
  [ -n "$mirror" ] || { echo "apt knows no Debian mirror; run apt-get update first" >&2; exit 1; }
  mkdir -p "$root"
  debootstrap --variant=minbase "$release" "$root" "$mirror"
fi

work=/srv/$(basename "$script" .sh)
rm -rf "$root$work"
mkdir -p "$root$work/rsregex"
tar -c --exclude=target --exclude=corpus --exclude='*.o' --exclude='*.so' tools "$@" | tar -x -C "$root$work/rsregex"
if [ -d ../shared ]; then cp -R ../shared "$root$work/shared"; fi

# cargo is to reach its registry as it does outside.
mkdir -p "$root/root/.cargo"
cp /etc/resolv.conf "$root/etc"
cp /etc/ssl/certs/ca-certificates.crt "$root/root/.cargo"
settings=${CARGO_HOME:-$HOME/.cargo}/config.toml
if [ -f "$settings" ]; then cp "$settings" "$root/root/.cargo"; fi

# The mounts belong to a namespace of their own, and so end with the run.
# shellcheck disable=SC2016
unshare --mount sh -c 'mount -t proc proc "$0/proc" && mount --rbind /dev "$0/dev" &&
  chroot "$0" env -i -C "$1" HOME=/root LC_ALL=C.UTF-8 PATH=/usr/sbin:/usr/bin DEBIAN_FRONTEND=noninteractive \
    CARGO_HTTP_CAINFO=/root/.cargo/ca-certificates.crt sh "$2"' \
  "$root" "$work/rsregex" "$script"
