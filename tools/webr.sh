#!/bin/sh
# Builds the package for webR in the folder $1, as rwasm does, and runs tools/webr-tests.R there under node.
set -eu
# The R that builds must have the version of webR's.
sh tools/conda.sh "$1" r-base=4.6 emscripten=4.0.9 rust=1.93.1 rust-std-wasm32-unknown-emscripten=1.93.1 nodejs
folder=$(cd "$1" && pwd)
export PATH="$folder/env/bin:$PATH"
cd "$folder"
[ -d node_modules/webr ] || npm install --silent --prefix . webr@0.6.1 ws

cat >webr.mk <<'END'
CC = emcc
CFLAGS = -Oz -fPIC -fwasm-exceptions -sSUPPORT_LONGJMP=wasm
CPPFLAGS =
LDFLAGS = -fwasm-exceptions -sSUPPORT_LONGJMP=wasm -sSIDE_MODULE=1 -sWASM_BIGINT
SHLIB_LDFLAGS =
LIBR =
END
mkdir -p library
R_MAKEVARS_USER="$folder/webr.mk" micromamba run --prefix "$folder/env" R CMD INSTALL --library=library --no-docs \
  --no-test-load --no-staged-install --no-byte-compile --configure-args=--host=wasm32-unknown-emscripten source
cp source/tools/webr.mjs .
node webr.mjs
