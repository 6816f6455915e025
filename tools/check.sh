#!/bin/sh
# Runs `R CMD check --as-cran` on the tarball $1, in the folder $2, and fails on a warning too.
# Set MANUAL=true to build the PDF manual as well, which needs LaTeX.
set -eu
mkdir -p "$2"
manual=$([ "${MANUAL:-}" = true ] || echo --no-manual)
# Debian 12 has no arrow; `make test-arrow` runs the tests that need it.
export _R_CHECK_FORCE_SUGGESTS_=false
# R would then ask CRAN whether arrow is orphaned, and stop if there is no answer. It gets an empty list.
mkdir -p "$2/cran/web/packages"
Rscript -e 'saveRDS(cbind(Package = character(), Maintainer = character()), commandArgs(TRUE))' \
  "$2/cran/web/packages/packages.rds"
R_CRAN_WEB="file://$(cd "$2/cran" && pwd)"
export R_CRAN_WEB _R_CHECK_CRAN_INCOMING_CHECK_FILE_URIS_=true


# The checks that ask CRAN or a time server fail for reasons that have nothing to do with the package.
# shellcheck disable=SC2086
_R_CHECK_CRAN_INCOMING_REMOTE_=false _R_CHECK_SYSTEM_CLOCK_=false R CMD check --as-cran $manual --output="$2" "$1"
! grep -E '^Status:.*(ERROR|WARNING)' "$2/rsregex.Rcheck/00check.log"
