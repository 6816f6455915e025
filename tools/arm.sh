#!/bin/sh
# Tests the crates that need no R, and then the package in R, on 64-bit ARM under qemu. It runs in
# a Debian root. The compilers are the machine's own, since emulating them would take hours.
set -eu
target=aarch64-unknown-linux-gnu
system=/opt/arm64

dpkg --add-architecture arm64
apt-get update -qq
apt-get install -y -qq --no-install-recommends cargo rustc r-base-dev libstd-rust-dev:arm64 gcc-aarch64-linux-gnu \
  libc6-dev-arm64-cross qemu-user locales zip

export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=aarch64-linux-gnu-gcc
export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER="qemu-aarch64 -L /usr/aarch64-linux-gnu"
(cd src/rust && ROUNDS=500 cargo test --locked --workspace --exclude rsregex --target $target --target-dir /var/cache/arm)

# R for ARM cannot be installed beside the machine's own, so its packages are only unpacked.
if [ ! -f $system/ready ]; then
  rm -rf $system
  mkdir -p $system/debs/partial
  apt-get install -y -qq --no-install-recommends --download-only -o APT::Architecture=arm64 \
    -o Dir::State::status=/dev/null -o Dir::Cache=$system -o Dir::Cache::archives=debs \
    r-base-core r-cran-testthat r-cran-stringi r-cran-withr r-cran-stringr r-cran-data.table r-cran-future
  for package in "$system"/debs/*.deb; do dpkg -x "$package" $system; done
  ln -s usr/lib $system/lib
  find $system -type l -lname '/*' | while read -r link; do ln -sfn "$system$(readlink "$link")" "$link"; done
  # R's start-up files name its folders, and the kernel cannot start an ARM program by itself.
  cp $system/usr/lib/R/etc/Renviron.ucf $system/etc/R/Renviron
  sed -i -E "s#/usr/(lib|share|..libnn[a-z_]*.)/R#$system&#g" $system/usr/lib/R/bin/R $system/etc/R/Renviron
  libraries=$system/usr/lib/aarch64-linux-gnu
  for program in $system/usr/lib/R/bin/exec/R $system/usr/lib/R/bin/Rscript; do
    mv "$program" "$program.arm"
    printf '#!/bin/sh\nRHOME=%s exec qemu-aarch64 -L %s -E LD_LIBRARY_PATH=%s "$0.arm" "$@"\n' \
      $system/usr/lib/R $system "$system/usr/lib/R/lib:$libraries:$libraries/blas:$libraries/lapack" >"$program"
    chmod +x "$program"
  done
  touch $system/ready
fi

mkdir library
cat >cross.mk <<EOF
CC = aarch64-linux-gnu-gcc
PKG_LIBS = rust/target/$target/release/librsregex.a -pthread
EOF
export R_LIBS="$PWD/library" QEMU_LD_PREFIX=$system
CARGO_BUILD_TARGET=$target R_MAKEVARS_USER=$PWD/cross.mk $system/usr/lib/R/bin/R CMD INSTALL .
NOT_CRAN=true RSREGEX_ROUNDS=100 $system/usr/lib/R/bin/Rscript \
  -e 'stopifnot(R.version$arch == "aarch64"); testthat::test_local(load_package = "installed")'
