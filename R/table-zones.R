# Times that were written with no zone, placed in one by R's rules for it.

# Rust has read the local times of `column` as if they were in UTC. Their `placings` are 1, or 2 for a
# date alone, or 2 more than the place of their abbreviation among the `distinct` ones.
in_zone <- function(column, zone) {
  rows <- which(column$placings > if (zone %in% c("UTC", "GMT")) 2L else 0L)
  clock <- column$cells[rows]
  placings <- column$placings[rows]
  names <- c(NA, NA, column$distinct)[placings]
  seconds <- rep(NA_real_, length(rows))
  seconds[placings <= 2L] <- from_clock(clock[placings <= 2L], zone)
  seconds[placings > 2L] <- from_named_clock(clock[placings > 2L], names[placings > 2L], zone)
  days <- which(is.na(seconds) & placings == 2L)
  if (length(days) > 0L) seconds[days] <- first_moment(clock[days], zone)
  column$cells[rows] <- seconds
  lost <- which(is.na(seconds))
  if (length(lost) > 0L && (column$faults == 0 || rows[lost[1L]] < column$first)) {
    name <- names[lost[1L]]
    shown <- format(.POSIXct(clock[lost[1L]], "UTC"), "%Y-%m-%d %H:%M:%S")
    column$first <- rows[lost[1L]]
    column$examples <- if (is.na(name)) shown else paste(shown, name)
    column$reason <- if (is.na(name)) {
      ", a time that the clocks of the column's zone skipped"
    } else {
      ", with an abbreviation that the column's zone does not use"
    }
  }
  column$faults <- column$faults + length(lost)
  column$cells <- .POSIXct(column$cells, zone)
  column
}

# When the zone's clocks would show `clock` under these `names`, or NA for a name that it does not use.
# The offset of a name is the one that it has nearest in time, since zones have changed theirs.
from_named_clock <- function(clock, names, zone) {
  hour <- clock %/% 3600
  key <- match(hour, hour) + length(hour) * match(names, names)
  first <- which(!duplicated(key))
  offset <- rep(NA_real_, length(first))
  own <- clock[first] - zone_offset(clock[first], zone)
  for (hours in c(0, -3, 3, -24, 24, 24 * c(-30, 30, -91, 91, -182, 182))) {
    open <- which(is.na(offset))
    moment <- floor(own[open]) + 3600 * hours
    is_used <- format(.POSIXct(moment, zone), "%Z") == names[first][open]
    offset[open[is_used]] <- round(zone_offset(moment[is_used], zone))
  }
  clock - offset[match(key, key[first])]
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
