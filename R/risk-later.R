# The rows that came after a fit's. A risk model keeps them as they were given: a list of the
# assets' returns `x` and, where its law needs them, their standardised `covariates`.

add_later_rows <- function(fit, later, newdata) {
  require_rows(fit, "`newdata`")
  if (is.atomic(newdata) && is.null(dim(newdata)) && length(newdata) > 0) newdata <- t(newdata)
  if (length(dim(newdata)) == 2 && nrow(newdata) == 0) return(later)
  labels <- c(row_labels(fit), rownames(later$x))
  x <- later_returns(fit, newdata, labels[length(labels)], length(labels))
  covariates <- if (!fit$settings$refreshed && !is.null(fit$data$covariates)) {
    new_covariates(fit, NULL, nrow(x), newdata)
  }
  list(
    x = if (is.null(later)) x else rbind(later$x, x),
    covariates = rbind(later$covariates, covariates)
  )
}

# In the fit's order of columns. `last` is the label of the row before, and `count` its number.
later_returns <- function(fit, newdata, last, count) {
  assets <- fit$data$names
  covariates <- setdiff(names(fit$data$covariates$levels), assets)
  if (is.null(colnames(newdata)) && length(dim(newdata)) == 2) {
    if (ncol(newdata) != length(assets)) {
      refuse("newdata", paste("a table with the fit's", length(assets), "columns"), newdata)
    }
    colnames(newdata) <- assets
  }
  read <- read_later_table(newdata, assets, covariates)
  x <- read$x
  strangers <- setdiff(colnames(x), c(assets, covariates))
  known <- which(colnames(x) %in% assets)
  columns <- known[match_names(colnames(x)[known], assets, "newdata")]
  if (!identical(columns, seq_len(ncol(x)))) x <- x[, columns, drop = FALSE]
  note_left_out(strangers, paste(c("is", "are"), "not in the fit"))
  check_follows(last, rownames(x)[1])
  if (!read$labelled) rownames(x) <- count + seq_len(nrow(x))
  check_later_sizes(x, fit$data)
  x
}

# A plain matrix of the fit's own columns has no roles to find.
read_later_table <- function(newdata, assets, covariates) {
  if (is.data.frame(newdata)) newdata <- as.data.frame(newdata)[!names(newdata) %in% covariates]
  plain <- is.matrix(newdata) && is.double(newdata) && !is.object(newdata)
  if (!plain || !all(colnames(newdata) %in% c(assets, covariates))) {
    return(read_returns(newdata, name = "newdata"))
  }
  labels <- rownames(newdata)
  c(check_timeline(newdata, index_timeline(labels), "auto", "newdata"), labelled = !is.null(labels))
}

check_follows <- function(last, first) {
  times <- label_times(c(as.character(last), first))
  if (length(times) == 2 && times[2] <= times[1]) {
    abort(
      "time_order", "`newdata` must come after the rows that the model has, which end on ", last,
      ", but it starts on ", first, ". Pass only the later rows."
    )
  }
}

check_later_sizes <- function(x, data) {
  sds <- data$scale * sqrt(data$variances)
  if (max(-min(x, 0, na.rm = TRUE), x, na.rm = TRUE) > 1e100 * min(sds)) {
    wild <- colSums(abs(standardise(x, data)) > 1e100, na.rm = TRUE) > 0
    if (any(wild)) {
      abort(
        "units", "`newdata` is infinite or far too large in ", name_columns(data$names[wild]), "."
      )
    }
  }
  some <- x[unique(round(seq(1, nrow(x), length.out = 50))), , drop = FALSE]
  typical <- stats::median(rowMeans(abs(t(some) - data$center), na.rm = TRUE) / sds, na.rm = TRUE)
  if (isTRUE(typical > 10 || (typical < 0.03 && nrow(x) >= 10))) {
    warn(
      "units", "`newdata` is ", signif(typical, 2), " times the size of the fitted returns. Check ",
      "that it holds returns and not prices, and in the same units: fractions or percent."
    )
  }
}

# Without closed days, stale stretches and empty rows, which are judged beside the fitted rows. The
# first `known` of the later rows have been reported before.
open_later_rows <- function(fit, later, known = Inf) {
  if (is.null(later)) return(NULL)
  rows <- seq_len(nrow(later$x))
  if (any(later$x == 0, na.rm = TRUE)) {
    whole <- rbind(fit$data$values, later$x)
    rownames(whole) <- c(row_labels(fit), rownames(later$x))
    fitted <- logical(fit$data$rows)
    found <- drop_idle(whole, c(fitted, rows > known))
    rows <- which(found$open[-seq_along(fitted)])
    later$x <- found$x[nrow(found$x) - length(rows) + seq_along(rows), , drop = FALSE]
  }
  if (anyNA(later$x)) {
    filled <- rowSums(!is.na(later$x)) > 0
    rows <- rows[filled]
    later$x <- later$x[filled, , drop = FALSE]
  }
  list(x = later$x, covariates = later$covariates[rows, , drop = FALSE])
}
