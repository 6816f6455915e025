items <- data.frame(item = c("soap", "rye bread", NA, "milk bread", "salt"))
rules <- data.frame(rule = c("milk", NA, "bread$"), aisle = 1:3)

test_that("rows come in the order of x and then of y, and NA matches nothing", {
  pairs <- function(...) with(rx_join(items, rules, c(item = "rule"), ...), paste(item, aisle))
  expect_identical(pairs(), c("rye bread 3", "milk bread 1", "milk bread 3"))
  expect_identical(pairs(first = TRUE), c("rye bread 3", "milk bread 1"))
  expect_identical(pairs(all.x = TRUE), c("soap NA", "rye bread 3", "NA NA", "milk bread 1", "milk bread 3", "salt NA"))
  expect_identical(dim(rx_join(items, rules[0, ], c(item = "rule"))), c(0L, 3L))
  expect_identical(rx_join(items, rules[0, ], c(item = "rule"), all.x = TRUE)$item, items$item)
})

test_that("columns keep their classes, and shared names get suffixes", {
  x <- data.frame(key = factor(c("b", "a")), key.x = as.Date("2026-01-01") + 0:1)
  x$grid <- matrix(1:4, 2)
  x$score <- structure(1:2, label = "Score")
  y <- data.frame(key = "a", when = as.POSIXct("2026-01-01", "Asia/Tokyo"))
  y$key <- rx("A", ignore.case = TRUE)
  y$extra <- list(1:3)
  joined <- rx_join(x, y, "key")
  expect_identical(as.list(joined), list(
    key.x = x$key[2], key.x.x = x$key.x[2], grid = matrix(c(2L, 4L), 1), score = structure(2L, label = "Score"),
    key.y = y$key, when = y$when, extra = list(1:3)
  ))
})

test_that("a column of entries works as in rx_which()", {
  y <- data.frame(kind = c("dairy", "grain"))
  y$rule <- list(c("milk", "cheese"), c("rye", "oat"))
  expect_identical(rx_join(items, y, c(item = "rule"))$kind, c("grain", "dairy"))
})

test_that("a tibble keeps its groups, and a data.table can take a new column", {
  skip_if_not_installed("dplyr")
  skip_if_not_installed("data.table")
  expect_identical(dplyr::group_vars(rx_join(dplyr::group_by(items, item), rules, c(item = "rule"))), "item")
  table <- rx_join(data.table::as.data.table(items), rules, c(item = "rule"))
  scope <- list2env(list(table = table), parent = globalenv())
  expect_no_warning(evalq(table[, twice := 2L * aisle], scope))
  expect_identical(table$twice, c(6L, 2L, 6L))
})

test_that("mistakes are named", {
  expect_error(rx_join(items, data.frame(rule = c("a", NA, "(")), c(item = "rule")), "row 3 of 'y'")
  expect_error(rx_join(items, rules, c(rule = "item")), "'x' has no column named \"rule\"")
  expect_error(rx_join(items, rules), "'by' must name two columns")
  expect_error(rx_join(items$item, rules, c(item = "rule")), "must be data frames")
})

test_that("a join with keys is the whole join, filtered", {
  withr::local_seed(1)
  x <- data.frame(id = 1:200, bank = sample(c("n", "s", "w", NA), 200, TRUE))
  x$memo <- sample(c("ab", "b", "c"), 200, TRUE)
  y <- data.frame(bank = sample(c("n", "s", NA), 20, TRUE), rule = sample(c("a", "b", "^b"), 20, TRUE), row = 1:20)
  whole <- rx_join(x, y, c(memo = "rule"))
  whole <- whole[paste(whole$bank.x) == paste(whole$bank.y), ]
  keyed <- rx_join(x, y, c("bank", memo = "rule"))
  expect_named(keyed, c("id", "bank", "memo", "rule", "row"))
  expect_identical(list(keyed$id, keyed$row), list(whole$id, whole$row))
  first <- rx_join(x, y, c("bank", memo = "rule"), all.x = TRUE, first = TRUE)
  expect_identical(first$row, whole$row[match(x$id, whole$id)])
})

test_that("the result has the class and the attributes of x", {
  x <- structure(data.frame(text = c("a", "b")), class = c("ledger", "data.frame"), currency = "EUR")
  joined <- rx_join(x, data.frame(rule = "b"), c(text = "rule"))
  expect_identical(attributes(joined)[c("class", "currency")], attributes(x)[c("class", "currency")])
})

test_that("a blank rule and swapped tables draw warnings", {
  payments <- data.frame(memo = paste("PAID TO SHOP", 1:600))
  rules <- data.frame(rule = paste0("^SHOP\\s+", 1:500, "$"))
  expect_warning(rx_join(rules, payments, c(rule = "memo")), class = "rsregex_swapped_warning")
  expect_warning(rx_join(payments, data.frame(rule = c("A", "")), c(memo = "rule")), "row 2")
})
