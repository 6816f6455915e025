#!/bin/sh
# Tests the crates that need no R under Wine, and compiles the rest for Windows. It runs in a Debian
# root, whose Rust has no standard library for Windows, so that is built from source.
set -eu
target=x86_64-pc-windows-gnu

apt-get update -qq
apt-get install -y -qq --no-install-recommends cargo rustc rust-src r-base-dev gcc-mingw-w64-x86-64 wine wine64

export RUSTC_BOOTSTRAP=1 CARGO_TARGET_DIR=/var/cache/windows WINEDEBUG=-all
export CARGO_TARGET_X86_64_PC_WINDOWS_GNU_RUNNER=wine
rustlib=$(rustc --print sysroot)/lib/rustlib
mkdir -p "$rustlib/$target/lib"
for object in rsbegin rsend; do
  rustc --target $target --emit obj -o "$rustlib/$target/lib/$object.o" "$rustlib/src/rust/library/rtstartup/$object.rs"
done

x86_64-w64-mingw32-gcc -std=gnu11 -Wall -Wextra -Werror -I/usr/share/R/include -c src/entrypoint.c -o entrypoint.o
cd src/rust
ROUNDS=500 cargo test --locked -Zbuild-std --target $target --workspace --exclude rsregex --tests
cargo build --locked -Zbuild-std --target $target --lib

# The libraries that Makevars.win.in names must leave nothing unresolved but R's own symbols.
libraries=$(sed -n 's/^PKG_LIBS = $(STATLIB) //p' ../Makevars.win.in)
# shellcheck disable=SC2086
x86_64-w64-mingw32-gcc -shared -o ../../rsregex.dll ../rsregex-win.def ../../entrypoint.o \
  $CARGO_TARGET_DIR/$target/debug/librsregex.a $libraries 2>../../link.log || true
sed -n "s/.*undefined reference to .\(.*\)'/\1/p" ../../link.log | sed 's/^__imp_//' | sort -u >../../unresolved
nm -D --defined-only /usr/lib/R/lib/libR.so | awk '{ print $3 }' | sort -u >../../in-r
grep -q Rf_protect ../../unresolved
if comm -23 ../../unresolved ../../in-r | grep .; then
  echo "These symbols are neither R's nor in the libraries of Makevars.win.in" >&2
  exit 1
fi
echo "The bridge and entrypoint.c compile for Windows, and need nothing but R to link"
