# A fit may come from a file, or have been edited. Its shape is checked before anything reads it,
# and its values too before its chains go on.

require_whole <- function(holds, part) {
  if (!isTRUE(holds)) {
    abort(
      "damage", "The fit's ", quoted(part), " is damaged. Read it from another copy, or fit again."
    )
  }
}

is_finite_vector <- function(x, size) {
  is.numeric(x) && length(x) == size && (size == 0 || all(is.finite(c(min(x), max(x)))))
}

check_saved_data <- function(data) {
  require_whole(is.list(data) && is.character(data$names) && length(data$names) >= 2, "names")
  p <- length(data$names)
  require_whole(is_number(data$rows) && data$rows >= fewest_rows && data$rows %% 1 == 0, "rows")
  require_whole(length(data$row_names) %in% c(0, data$rows), "row_names")
  require_whole(is_finite_vector(data$center, p), "center")
  require_whole(is_finite_vector(data$scale, p) && all(data$scale > 0), "scale")
  if (!is.null(data$scatter) || is.null(data$values)) {
    require_whole(is_finite_vector(data$scatter, packed_size(p)), "scatter")
  }
  has_rows <- function(x, width) is.double(x) && identical(dim(x), as.integer(c(data$rows, width)))
  require_whole(is.null(data$values) || has_rows(data$values, p), "values")
  covariates <- data$covariates
  require_whole(
    is.null(covariates) || has_rows(covariates$values, length(covariates$scale)), "covariates"
  )
  require_whole(all(lengths(data[c("categories", "recent")]) %in% c(0, p)), "categories")
  if (!is.null(data$series)) check_saved_series(data$series, data$rows, p)
}

check_saved_series <- function(series, rows, p) {
  require_whole(is.list(series) && is_number(series$lags) && is.integer(series$depth), "series")
  slots <- seq_along(series$depth)
  holds <- c(
    length(series$slot) == rows, series$slot %in% slots, !duplicated(series$slot),
    series$depth >= 0 & series$depth < slots, lengths(series$time) == rows,
    is.null(series$subject) || (is.factor(series$subject) && length(series$subject) == rows),
    !anyNA(series$subject),
    series$lags == 0 || is_finite_vector(c(series$spreads, series$factor), 2 * p)
  )
  require_whole(all(holds), "series")
}

check_saved_settings <- function(settings) {
  valid <- function() {
    prior <- check_settings(settings)$prior
    lapply(c(prior$settings, prior$hyper), check_positive, "prior")
    is_string(prior$name)
  }
  require_whole(
    is_number(settings$seed) && tryCatch(valid(), error = function(e) FALSE), "settings"
  )
}

check_saved_chain <- function(chain, layout, fit) {
  require_whole(is.list(chain), "chains")
  parts <- chain[names(layout)]
  right <- lengths(parts) == layout & vapply(parts, typeof, "") == vector_types(names(layout))
  require_whole(all(right), names(layout)[!right][1])
  require_whole(nrow(chain$draws) == layout[["parameters"]], "draws")
  position <- chain$position
  require_whole(
    identical(names(position), position_names) && all(position[1:6] >= 0 & position[1:6] < 2^53) &&
      position[["sweep"]] + position[["column"]] / dimension(fit) <= total_sweeps(fit),
    "position"
  )
  # Four generators have their words interleaved, and a fifth follows. One of all zeros stays so.
  generator <- c(rep(rep(1:4, each = 2), 4), rep(5, 8))
  require_whole(all(1:5 %in% generator[!chain$random %in% 0L]), "random")
}

check_chain_values <- function(fit) {
  for (chain in fit$chains) {
    for (name in setdiff(names(chain_layout(fit)), c(integer_vectors, "weight"))) {
      require_whole(is_finite_vector(chain[[name]], length(chain[[name]])), name)
    }
    require_whole(all(chain$parameters[seq_len(dimension(fit))] > 0), "parameters")
    require_whole(min(chain$tau) >= 0, "tau")
    require_whole(!anyNA(chain$weight), "weight")
  }
  fit
}
