library(testthat)
library(rsregex)

test_check("rsregex")
