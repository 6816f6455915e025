#!/bin/sh
# Runs the case files in ../shared, where that folder exists, against the installed package.
set -eu
[ -d ../shared/cases ] || exit 0
cd ../shared/cases
export SHOW=50

LC_ALL=C.UTF-8 Rscript ../checks/cases.R edge.R posix.R base-faults.R real-calls.rds pcre2.R hard.R icu.R hard-icu.R \
  terr.R extras.R approximate.R drop-in.R tables.R chains.R corners.R classes.R sets.R family.R words.R view.R
LC_ALL=C Rscript ../checks/cases.R edge.R
