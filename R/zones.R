# Times that were written with no zone, placed in one by R's rules for it.

# Rust has read the local times of `column` as if they were in UTC. Their `placings` are 1, or 2 for a
# date alone.
in_zone <- function(column, zone) {
  rows <- if (!zone %in% c("UTC", "GMT")) which(column$placings > 0L)
  clock <- column$cells[rows]
  seconds <- from_clock(clock, zone)
  days <- which(is.na(seconds) & column$placings[rows] == 2L)
  if (length(days) > 0L) seconds[days] <- first_moment(clock[days], zone)
  column$cells[rows] <- seconds
  skipped <- which(is.na(seconds))
  if (length(skipped) > 0L && (column$faults == 0 || rows[skipped[1L]] < column$first)) {
    column$first <- rows[skipped[1L]]
    column$examples <- format(.POSIXct(clock[skipped[1L]], "UTC"), "%Y-%m-%d %H:%M:%S")
    column$reason <- ", a time that the clocks of the column's zone skipped"
  }
  column$faults <- column$faults + length(skipped)
  column$cells <- .POSIXct(column$cells, zone)
  column
}

# When the zone's clocks first showed `clock`, or NA if they never did. R is asked only what they
# showed at a given moment: the other way round, its answer near a change depends on the platform
# and on what it was asked before.
from_clock <- function(clock, zone) {
  day <- clock %/% 86400
  days <- unique(day)
  place <- match(day, days)
  before <- zone_offset((days - 1) * 86400, zone)[place]
  after <- zone_offset((days + 2) * 86400, zone)[place]
  offset <- before
  near <- which(before != after)
  fits <- function(offset) zone_offset(floor(clock[near]) - offset, zone) == offset
  offset[near] <- ifelse(fits(before[near]), before[near], ifelse(fits(after[near]), after[near], NA))
  clock - offset
}

# When the days began whose `midnight` the zone's clocks skipped, or NA if they skipped the whole day.
first_moment <- function(midnight, zone) {
  days <- unique(midnight)
  early <- days - 86400
  late <- days + 86400
  while (any(late - early > 1)) {
    middle <- (early + late) %/% 2
    has_begun <- middle + zone_offset(middle, zone) >= days
    late[has_begun] <- middle[has_begun]
    early[!has_begun] <- middle[!has_begun]
  }
  ifelse(late + zone_offset(late, zone) < days + 86400, late, NA)[match(midnight, days)]
}

# The seconds by which the zone was ahead of UTC at each of these moments.
zone_offset <- function(seconds, zone) {
  shown <- as.POSIXlt(.POSIXct(seconds, zone))
  unclass(as.Date(shown)) * 86400 + shown$hour * 3600 + shown$min * 60 + shown$sec - seconds
}
