#!/bin/sh
# Builds the Rust library from src/; arguments go to cargo. `--tidy` removes what a release
# tarball's build unpacked, and leaves a checkout's compiled crates in place for the next build.
set -eu
cd rust

if [ "${1:-}" = --tidy ]; then
  if [ -f vendor.tar.xz ]; then rm -rf vendor .cargo target; fi
  # R CMD check reads every archive under src/, and Rust's runtime in one has `abort`.
  if [ -d target ]; then find target -name '*.a' -exec rm -f {} +; fi
  exit 0
fi

if [ -f vendor.tar.xz ]; then
  # A tarball builds offline, with two jobs, and writes nothing outside this folder.
  tar -xJf vendor.tar.xz --no-same-owner
  mkdir -p .cargo
  printf '[source.crates-io]\nreplace-with = "vendored"\n[source.vendored]\ndirectory = "vendor"\n' >.cargo/config.toml
  CARGO_HOME="$(pwd)/.cargo"
  export CARGO_HOME
  set -- --offline -j 2 "$@"
fi

# The crates are compiled for one R's API, and cargo does not notice when R is upgraded.
built_for="$R_HOME $(grep '^#define R_VERSION' "${R_INCLUDE_DIR:-$R_HOME/include}/Rversion.h")"
if [ "$(cat target/built-for 2>/dev/null)" != "$built_for" ]; then
  rm -rf target/release target/*/release
  mkdir -p target
  echo "$built_for" >target/built-for
fi

echo "cargo build --lib --release --locked $*"
cargo build --lib --release --locked --target-dir target "$@"
