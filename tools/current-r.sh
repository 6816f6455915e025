#!/bin/sh
# Checks and tests the tarball with the R and Rust of the Debian root that it runs in.
set -eu

install_packages() {
  apt-get install -y -qq --no-install-recommends r-base-dev cargo rustc locales pandoc qpdf procps devscripts zip \
    r-cran-testthat r-cran-stringi r-cran-withr r-cran-knitr r-cran-rmarkdown r-cran-data.table r-cran-stringr \
    r-cran-dplyr r-cran-future zstd
}

# The lists that debootstrap left will do until a package in them has been replaced.
install_packages || { apt-get update -qq && install_packages; }
sh tools/check.sh ./*.tar.gz out
export R_LIBS="$PWD/out/rsregex.Rcheck"
NOT_CRAN=true Rscript -e 'testthat::test_local(load_package = "installed")'
sh .ci/cases.sh
