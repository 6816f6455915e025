#!/bin/sh
# Runs the tests of Arrow's columns and queries in the folder $1, with conda-forge's R and arrow.
set -eu
sh tools/conda.sh "$1" r-base=4.5 r-arrow r-dplyr r-dbplyr r-testthat r-withr r-stringi
folder=$(cd "$1" && pwd)
export PATH="$folder/env/bin:$PATH" NOT_CRAN=true
cd "$folder/source"
R CMD INSTALL --no-docs .
Rscript -e 'library(arrow); testthat::test_local(filter = "arrow", load_package = "installed")'
