# A fit may come from a file, or have been edited. Its shape is checked before anything reads it,
# and its values too before its chains go on.

require_intact <- function(holds, part) {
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
  require_intact(is.list(data) && is.character(data$names) && length(data$names) >= 2, "names")
  p <- length(data$names)
  require_intact(is_number(data$rows) && data$rows >= fewest_rows && data$rows %% 1 == 0, "rows")
  require_intact(length(data$row_names) %in% c(0, data$rows), "row_names")
  require_intact(is_finite_vector(data$center, p), "center")
  require_intact(is_finite_vector(data$scale, p) && all(data$scale > 0), "scale")
  if (!is.null(data$scatter) || is.null(data$values)) {
    require_intact(is_finite_vector(data$scatter, packed_size(p)), "scatter")
  }
  has_rows <- function(x, width) is.double(x) && identical(dim(x), as.integer(c(data$rows, width)))
  require_intact(is.null(data$values) || has_rows(data$values, p), "values")
  covariates <- data$covariates
  require_intact(
    is.null(covariates) || has_rows(covariates$values, length(covariates$scale)), "covariates"
  )
  require_intact(all(lengths(data[c("categories", "recent")]) %in% c(0, p)), "categories")
  if (!is.null(data$series)) check_saved_series(data$series, data$rows, p)
}

check_saved_series <- function(series, rows, p) {
  require_intact(is.list(series) && is_number(series$lags) && is.integer(series$depth), "series")
  slots <- seq_along(series$depth)
  holds <- c(
    length(series$slot) == rows, series$slot %in% slots, !duplicated(series$slot),
    series$depth >= 0 & series$depth < slots, lengths(series$time) == rows,
    is.null(series$subject) || (is.factor(series$subject) && length(series$subject) == rows),
    !anyNA(series$subject),
    series$lags == 0 || is_finite_vector(c(series$spreads, series$factor), 2 * p)
  )
  require_intact(all(holds), "series")
}

check_saved_settings <- function(settings) {
  valid <- function() {
    prior <- check_settings(settings)$prior
    unsigned <- prior$hyper[!names(prior$hyper) %in% prior$signed]
    lapply(c(prior$settings, unsigned), check_positive, "prior")
    identical(prior$point_mass, core_has_point_mass(prior$name))
  }
  require_intact(
    is_number(settings$seed) && tryCatch(valid(), error = function(e) FALSE), "settings"
  )
}

check_saved_chain <- function(chain, layout, fit) {
  require_intact(is.list(chain), "chains")
  parts <- chain[names(layout)]
  right <- lengths(parts) == layout & vapply(parts, typeof, "") == vector_types(names(layout))
  require_intact(all(right), names(layout)[!right][1])
  require_intact(nrow(chain$draws) == layout[["parameters"]], "draws")
  position <- chain$position
  counts <- position[names(position) != "log_determinant"]
  require_intact(
    identical(names(position), core_position_names()) && all(counts >= 0 & counts < 2^53) &&
      position[["sweep"]] + position[["column"]] / dimension(fit) <= total_sweeps(fit),
    "position"
  )
  # Four generators have their words interleaved, and a fifth follows. One of all zeros stays so.
  generator <- c(rep(rep(1:4, each = 2), 4), rep(5, 8))
  require_intact(all(1:5 %in% generator[!chain$random %in% 0L]), "random")
}

check_chain_values <- function(fit) {
  for (chain in fit$chains) {
    for (name in setdiff(names(chain_layout(fit)), c(integer_vectors, "weight"))) {
      require_intact(is_finite_vector(chain[[name]], length(chain[[name]])), name)
    }
    require_intact(all(chain$parameters[seq_len(dimension(fit))] > 0), "parameters")
    require_intact(min(chain$tau) >= 0, "tau")
    require_intact(!anyNA(chain$weight), "weight")
  }
  fit
}
