#!/bin/sh
# Runs the case files in ../shared, where that folder exists, against the installed package.
set -eu
[ -d ../shared/cases ] || exit 0

# These two ask for a fault of base R that other cases forbid: a count above 255 as an error
# (against hard.R), and {,3} taking four repeats (against base-faults.R).
contradicted='^FAIL (grepl\("a\{256\}", "a"\)|grepl\(pattern = "\^M\{,3\}.*", x = "MMMM"\))$'

run() {
  locale=$1
  shift
  report=$(cd ../shared/cases && LC_ALL=$locale SHOW=50 Rscript ../checks/cases.R "$@" 2>&1) || true
  echo "$report"
  echo "$report" | grep -qE '^[0-9]+ passed' || exit 1
  if echo "$report" | grep '^FAIL' | grep -qvE "$contradicted"; then exit 1; fi
}

run C.UTF-8 edge.R posix.R base-faults.R real-calls.rds pcre2.R hard.R icu.R hard-icu.R terr.R extras.R approximate.R
run C edge.R
