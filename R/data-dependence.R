# Whether rows are independent, judged from their values. Dependence multiplies the variance of a
# correlation by a "design effect", and n rows are then worth n over that.

# Serial dependence is judged from so many `rows`, on up to so many `columns`, and counts above this
# `effect`. Repeated ids count at this `level` of significance.
dependence_rule <- list(rows = 50, columns = 40, effect = 1.5, level = 1e-3)

# The `data` are the rows of a `table` that are `kept`. What the `design` explains does not count. A
# `test` of groups has other remedies than a fit.
warn_of_dependence <- function(data, design = NULL, table = list(rows = data$rows),
                               kept = rep(TRUE, table$rows), test = FALSE) {
  x <- data$values[, spread_evenly(length(data$names), dependence_rule$columns), drop = FALSE]
  if (has_subjects(data)) x <- centre_within(x, as.integer(data$series$subject))
  z <- independent_part(x, design)
  if (ncol(z) < 2) return(invisible())
  for (id in if (!has_subjects(data)) repeated_ids(table, kept, data$covariates$table)) {
    if (warn_of_clusters(z, id, test)) return(invisible())
  }
  if (lag_count(data) == 0) warn_of_serial_dependence(z, data$series, table, kept, test)
}

# Standardised residuals, with 0 in the gaps. A table that is sorted by one of its variables, if
# only in long blocks, is smooth in all that go with it. So such a variable joins the design.
independent_part <- function(x, design) {
  z <- scale(x)
  z[!is.finite(z)] <- 0
  moves <- sign(diff(x))
  sorted <- abs(colSums(moves, na.rm = TRUE)) >= 0.9 * colSums(abs(moves), na.rm = TRUE)
  z <- qr.resid(qr(cbind(1, design, z[, sorted])), z)[, !sorted, drop = FALSE]
  unit_columns(z[, colMeans(z^2) > 1e-8, drop = FALSE])
}

# A list of the keys and numeric covariates that are ids and repeat, each with its `source` and its
# `values` as numbers.
repeated_ids <- function(table, kept, covariates) {
  is_id <- function(key) key$kind != "time" && all(table$hints[key$columns] == "id")
  ids <- lapply(Filter(is_id, table$keys), function(key) {
    list(source = key$source, values = key$stamps[kept])
  })
  covariates <- Filter(is_whole, as.list(covariates))
  for (name in if (length(covariates) > 0) names(covariates)[header_hints(covariates) == "id"]) {
    id <- list(source = paste("the covariate", quoted(name)), values = covariates[[name]])
    ids <- c(ids, list(id))
  }
  ids <- lapply(ids, function(id) {
    # A blank id is like no other.
    first <- ifelse(id$values %in% c(NA, ""), seq_along(id$values), match(id$values, id$values))
    replace(id, "values", list(match(first, unique(first))))
  })
  Filter(function(id) max(id$values) >= 2 && max(id$values) <= 0.9 * length(id$values), ids)
}

# With the intraclass correlations rho, and m rows in a typical row's cluster, the design effect is
# 1 + (m - 1) rho_i rho_j (Kish). Returns whether it warned.
warn_of_clusters <- function(z, id, test) {
  n <- nrow(z)
  sizes <- tabulate(id$values)
  count <- length(sizes)
  between <- colSums(rowsum(z, id$values)^2 / sizes) / (count - 1)
  within <- pmax(0, n - between * (count - 1)) / (n - count)
  rho <- pmax(0, (between - within) / (between + (n / count - 1) * within))
  # Correlated columns repeat each other's evidence.
  columns <- ncol(z)^2 / sum((crossprod(z) / n)^2)
  ratio <- mean(between) / mean(within)
  chance <- stats::pf(ratio, columns * (count - 1), columns * (n - count), lower.tail = FALSE)
  found <- paste0("The ids in ", id$source, " repeat: ", count, " of them share ", n, " rows")
  if (chance > dependence_rule$level) {
    if (ratio > 0.25) {
      inform("dependence", found, ". Their means seem alike; `subject` would give each its own.")
    }
    return(FALSE)
  }
  effect <- 1 + (sum(sizes^2) / n - 1) * stats::median(tcrossprod(rho)[pair_cells(ncol(z))])
  stacked <- if (stats::median(rho) > 0.75) {
    " If they are stacked imputations, fit the original table, whose gaps are imputed here."
  }
  warn(
    "dependence", found, ", which are worth ", name_worth(n, effect), ", and give false ",
    if (test) "differences" else "edges", ". Name the ids in `subject`",
    if (test) ", or in `paired` if each has one row in each group" else " of fit_ggm()",
    ".", stacked
  )
  TRUE
}

name_worth <- function(rows, effect) {
  paste("about", counted(max(1, round(signif(rows / effect, 2))), "independent one"))
}

# With the autocorrelations r, the design effect is 1 + 2 sum_k r_i(k) r_j(k) (Bartlett).
warn_of_serial_dependence <- function(z, series, table, kept, test) {
  n <- nrow(z)
  if (n < dependence_rule$rows) return(invisible())
  if (is.null(series)) {
    series <- own_time(table)
    if (!all(is_placed(series)[kept])) series$time <- list(seq_along(kept))
    series <- arrange_series(series, kept, 0)
  }
  z <- in_slots(z, series)
  run <- n / sum(series$depth == 0)
  lags <- seq_len(max(1, min(20, n / 10, run / 5)))
  r <- vapply(lags, FUN.VALUE = z[1, ], function(lag) {
    at <- which(series$depth >= lag)
    colSums(z[at, , drop = FALSE] * z[at - lag, , drop = FALSE]) / n
  })
  pairs <- pair_cells(ncol(z))
  effects <- 1 + 2 * tcrossprod(r)[pairs]
  # Columns with the correlation c share their noise, which adds 2 c^2 / n for each lag on average.
  noise <- 2 * length(lags) * (crossprod(z)[pairs] / n)^2 / n
  if (stats::median(effects - 3 * noise) <= dependence_rule$effect) return(invisible())
  remedy <- if (test) {
    "differences. Name their `subject`: no test is offered for single series, which need lags"
  } else if (is.null(series$subject)) {
    "edges. In fit_ggm(), set `lags` for a time series, or name groups of rows in `subject`"
  } else {
    "edges. Set `lags` too"
  }
  warn(
    "dependence", "Each row resembles those before it, so the ", format_count(n), " rows are ",
    "worth ", name_worth(n, stats::median(effects)), ", and give false ", remedy, "."
  )
}
