#!/bin/sh
# Makes sure that the folder $1 holds the other arguments, which are packages of conda-forge's, and
# a copy of the package in its `source`.
set -eu
mkdir -p "$1"
folder=$(cd "$1" && pwd)
shift
if ! command -v micromamba >/dev/null; then
  echo "Please install micromamba, then try again." >&2
  exit 1
fi
if [ "$(cat "$folder/packages" 2>/dev/null)" != "$*" ]; then
  micromamba create --yes --quiet --prefix "$folder/env" --override-channels --channel conda-forge "$@"
  echo "$*" >"$folder/packages"
fi
# A build of its own, since the checkout's is for another R. Compiled crates stay from one run to the next.
mkdir -p "$folder/source"
(cd "$folder/source" && rm -rf R tests src/*.o src/*.so)
tar -c --exclude=target --exclude='*.o' --exclude='*.so' DESCRIPTION NAMESPACE LICENSE configure R inst src tests tools |
  tar -x -C "$folder/source"
