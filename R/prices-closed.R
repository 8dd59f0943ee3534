# Returns of zero that come from prices which were filled forward: on days when a market was closed,
# and in stretches when an asset did not trade.

# A list of a flag for each row that looks `closed`, and the numbers of the `stale` cells.
find_idle <- function(x) {
  zeros <- which(x == 0)
  gaps <- if (length(zeros) > 0 && anyNA(x)) which(is.na(x))
  stale <- stale_cells(zeros, gaps, dim(x))
  list(closed = closed_rows(zeros[!zeros %in% stale], union(gaps, stale), dim(x)), stale = stale)
}

# How many of these cells of a matrix of this `shape` lie in each row, or in each column.
count_by_row <- function(cells, shape) tabulate((cells - 1L) %% shape[1] + 1L, shape[1])
count_by_column <- function(cells, shape) tabulate((cells - 1L) %/% shape[1] + 1L, shape[2])

# A row is closed if it has far more `zeros` than chance would give at each column's usual share of
# them. Those shares are taken from the quieter half of the rows at first, and then from all that
# look open.
closed_rows <- function(zeros, gaps, shape) {
  counts <- count_by_row(zeros, shape)
  sizes <- shape[2] - count_by_row(gaps, shape)
  shares <- counts / pmax(1, sizes)
  rows <- which(counts >= 2 & shares > closed_rule$excess)
  closed <- logical(shape[1])
  if (length(rows) == 0) return(closed)
  whole <- shares[rows] == 1
  seen <- matrix(!outer(rows, shape[1] * (seq_len(shape[2]) - 1), `+`) %in% gaps, length(rows))
  open <- shares <= stats::median(shares) & shares < 1
  in_open <- function(cells) count_by_column(cells[open[(cells - 1L) %% shape[1] + 1L]], shape)
  is_rare <- function(chance, rule) stats::p.adjust(chance, "BH", shape[1]) < closed_rule[[rule]]
  for (pass in 1:5) {
    usual <- (in_open(zeros) + 0.5) / (sum(open) - in_open(gaps) + 1)
    expected <- drop(seen %*% usual) / sizes[rows]
    chance <- stats::pbinom(counts[rows] - 1, sizes[rows], expected, lower.tail = FALSE)
    chance[shares[rows] < 2 * expected + closed_rule$excess * (1 - expected)] <- 1
    closed[rows[!whole]] <- is_rare(chance[!whole], "part")
    closed[rows[whole]] <- is_rare(exp(seen[whole, , drop = FALSE] %*% log(usual)), "whole")
    if (identical(open, !closed)) break
    open <- !closed
  }
  closed
}

# The shares of false alarms that are allowed among `whole` and among `part`ly zero rows. On quiet
# days zeros come together more than chance would have it, so the latter must also have twice the
# usual share, and an `excess` of the assets that would otherwise have moved.
closed_rule <- list(whole = 0.05, part = 1e-4, excess = 0.15)

# Runs of 5 zeros or more that are too long for how often their column stands still, with the return
# that ends each, which spans the whole run. Rows in which nothing moves are passed over.
stale_cells <- function(zeros, gaps, shape) {
  n <- shape[1]
  moving <- count_by_row(c(zeros, gaps), shape) < shape[2]
  row <- (zeros - 1L) %% n + 1L
  column <- ((zeros - 1L) %/% n + 1L)[moving[row]]
  place <- cumsum(moving)[row[moving[row]]]
  starts <- which(diff(c(0, place + (n + 1) * column)) > 1)
  lengths <- diff(c(starts, length(place) + 1))
  if (max(lengths, 0) < 5) return(integer())
  column <- column[starts]
  moves <- n - count_by_column(c(zeros, gaps), shape)
  stops <- pmin(1, (tabulate(column, shape[2]) + 0.5) / (moves + 1))
  long <- which(lengths >= 5 & moves[column] > 0 & prod(shape) * stops[column]^lengths < 0.01)
  rows <- c(which(moving), n)
  as.integer(unlist(lapply(long, function(k) {
    n * (column[k] - 1) + rows[place[starts[k]]]:rows[place[starts[k]] + lengths[k]]
  })))
}

name_rows <- function(x, rows) {
  labels <- rownames(x, do.NULL = FALSE, prefix = "")[rows]
  weekend <- weekend_rows(labels)
  if (sum(weekend) < 2) return(enumerate(labels))
  enumerate(c(counted(sum(weekend), "weekend day"), labels[!weekend]))
}

# `form` has a place for the number of rows, and one for their names.
note_closed <- function(x, closed, form = "Left out %s in which a market looks closed: %s.") {
  if (any(closed)) {
    inform("closed", sprintf(form, counted(sum(closed), "row"), name_rows(x, closed)))
  }
}

# The columns that have no return at weekends, where others have.
resting_columns <- function(x, labels = rownames(x)) {
  if (!anyNA(x)) return(logical(NCOL(x)))
  weekend <- weekend_rows(labels)
  seen <- colSums(!is.na(x[which(weekend), , drop = FALSE]))
  sum(weekend) >= nrow(x) / 7 & seen == 0
}

weekend_rows <- function(labels) is_weekend(local_dates(as.numeric(label_times(labels)))) %in% TRUE

# `x` with NA for the zeros of its `closed` rows, which belong to the market that was shut.
without_holidays <- function(x, closed) {
  if (any(closed)) x[which(x == 0 & closed)] <- NA
  x
}

# Which rows are `open`, and those rows as `x`, with NA in stale stretches and for a market that was
# shut while another traded. Such a row must be `usable`. It reports on the rows `told`.
drop_idle <- function(x, told = TRUE, usable = TRUE) {
  idle <- find_idle(x)
  if (!any(idle$closed, idle$stale > 0)) return(list(x = x, open = rep(TRUE, nrow(x))))
  x[idle$stale] <- NA
  x <- without_holidays(x, idle$closed)
  open <- !idle$closed | (has_values(x) & usable)
  note_closed(x, !open & told)
  note_closed(
    x, idle$closed & open & told, "Zeros count as missing in %s in which a market looks closed: %s."
  )
  counts <- count_by_column(idle$stale[rep_len(told, length(x))[idle$stale]], dim(x))
  stale <- paste0(quoted(colnames(x)), " (", counts, " returns)")[counts > 0]
  if (any(counts > 0)) inform("stale", "Stale prices count as missing: ", enumerate(stale), ".")
  list(x = x[open, , drop = FALSE], open = unname(open))
}
