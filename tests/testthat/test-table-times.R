read_times <- function(x, zone) rx_extract(".+", x, list(match = .POSIXct(0, zone)))$match

test_that("what format() writes is read back, in several zones and across changes of the clock", {
  withr::local_seed(1)
  zones <- c("UTC", "America/New_York", "Europe/Berlin", "Australia/Lord_Howe", "Asia/Kolkata", "America/Sao_Paulo")
  for (zone in zones) {
    hours <- .POSIXct(1483228800 + 3600 * 0:8760, zone)
    changes <- as.numeric(hours[which(diff(as.POSIXlt(hours)$isdst) != 0)])
    seconds <- c(round(stats::runif(500, -1e8, 2.1e9)), outer(changes, round(stats::runif(200, -9000, 12000)), "+"))
    times <- .POSIXct(seconds, zone)
    for (form in c("%Y-%m-%dT%H:%M:%S%z", "%Y/%m/%d %H:%M:%S %z")) {
      expect_identical(read_times(format(times, form), zone), times)
    }
    expect_identical(read_times(format(times + 0.25, "%Y-%m-%dT%H:%M:%OS3Z", tz = "UTC"), zone), times + 0.25)
    written <- format(times, "%Y-%m-%d %H:%M:%S")
    local <- expect_silent(read_times(written, zone))
    expect_identical(format(local, "%Y-%m-%d %H:%M:%S"), written)
    # A time that occurs twice is the earlier.
    expect_true(all((seconds - as.numeric(local)) %in% c(0, 1800, 3600)))
    expect_identical(rx_extract(".+", written, list(match = Sys.Date()))$match, as.Date(written))
  }
})

test_that("a time with no zone is in the session's if the prototype has none", {
  withr::local_timezone("America/New_York")
  expect_identical(
    rx_extract(".+", c("2024-07-01 12:00", "2024-11-03 01:30", "2024-01-02"), list(match = Sys.time()))$match,
    .POSIXct(c(1719849600, 1730611800, 1704171600), "")
  )
})

test_that("a time that cannot be known is NA, and the warning shows the way", {
  x <- c("2024-03-05 10:20", "05/03/2024 10:20", "2024-03-05 10:20 CST", " ")
  expect_warning(found <- read_times(x, "UTC"), "2 values .*05/03/2024.*give a function")
  expect_identical(is.na(found), c(FALSE, TRUE, TRUE, TRUE))
  expect_warning(found <- read_times(c("2024-03-31 02:30", "never"), "Europe/Berlin"), "2 values .*02:30.*skipped")
  expect_identical(is.na(found), c(TRUE, TRUE))
})

test_that("a date alone is the first moment of its day, unless the whole day was skipped", {
  first <- function(date, zone) rx_extract(".+", date, list(match = .POSIXct(0, zone)))$match
  skip_if_not(all(c("America/Sao_Paulo", "Pacific/Apia") %in% OlsonNames()))
  days <- first(c("2017-10-15", "2017-10-16"), "America/Sao_Paulo")
  expect_identical(format(days, "%d %H:%M"), c("15 01:00", "16 00:00"))
  expect_warning(first("2017-10-15 00:00", "America/Sao_Paulo"), "skipped")
  expect_warning(first("2011-12-30", "Pacific/Apia"), "skipped")
})

test_that("durations keep the prototype's units, and raw columns are refused", {
  minutes <- list(match = as.difftime(0, units = "mins"))
  found <- rx_extract(".+", c("00:00:30", "25:00:00", "-0:01:01.5", "90", NA), minutes)$match
  expect_equal(found, as.difftime(c(0.5, 1500, -1.025, 90, NA), units = "mins"))
  expect_warning(rx_extract(".+", "1:30", minutes), class = "rsregex_conversion_warning")
  expect_error(rx_extract("[0-9]", "1", list(match = raw())), "cannot be raw")
  expect_error(rx_extract("[0-9]", c("1", "a"), list(match = as.raw)), "cannot be raw")
})

test_that("an abbreviation is read only if the column's own zone uses it", {
  skip_if_not("Europe/Berlin" %in% OlsonNames())
  read <- function(x) rx_extract("(?<at>.+)", x, list(at = .POSIXct(0, "Europe/Berlin")))$at
  expect_identical(diff(as.numeric(read(paste("2024-10-27 02:30:00", c("CEST", "CET"))))), 3600)
  expect_warning(expect_true(is.na(read("2024-10-27 02:30:00 EST"))), "EST")
})
