#!/bin/sh
# Builds an R that classifies characters by its own tables, as R does on Windows and macOS, and
# installs it in the folder $1. The source is that of Debian's R, so Debian's R packages load in it.
set -eu
mkdir -p "$1"
home=$(cd "$1" && pwd)
[ ! -x "$home/bin/R" ] || exit 0

# apt gets lists of its own here, so that the system's need no source entries.
# shellcheck disable=SC2016
entry=$(apt-get indextargets --format '$(REPO_URI) $(CODENAME)' 'Origin: Debian' 'Label: Debian' | head -n 1)
[ -n "$entry" ] || { echo "apt knows no Debian mirror; run apt-get update first" >&2; exit 1; }
work=$home/build
rm -rf "$work"
mkdir -p "$work/lists/partial"
cd "$work"
echo "deb-src [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $entry main" >sources.list
own_apt() {
  apt-get -qq -o Dir::Etc::SourceList="$work/sources.list" -o Dir::Etc::SourceParts=- \
    -o Dir::State::Lists="$work/lists" -o Dir::Cache="$work" -o APT::Sandbox::User="$(id -un)" "$@"
}
own_apt update
own_apt source r-base

cd r-base-*/
./configure --prefix="$home" --with-internal-iswxxxxx --with-internal-towlower --enable-R-shlib \
  --with-blas --with-lapack --without-x --without-tcltk --without-recommended-packages --disable-java
make -j "$(nproc)"
make install
rm -rf "$work"
