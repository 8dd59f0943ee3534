#' Stored draws, and conversions to posterior and coda
#'
#' `posterior_draws()` gives the stored draws as an array. `as.array()`, `posterior::as_draws()` and
#' its relatives, and `coda::as.mcmc.list()` take the same arguments, and bayesplot takes any of the
#' results. Ask for `entries` to avoid expanding all \eqn{p(p+1)/2} of them.
#'
#' Draws are named `omega[i,j]` with `i <= j`, or `partial_cor[i,j]` with `i < j`, by column number.
#' Where they are sampled, there follow the hyperparameters (`lambda`, `global_scale`), `df`, the
#' means `mu[i]`, the coefficient `beta[i,k]` of the k-th column of [covariate_effects()], and the
#' k-th cut `cut[i,k]` of an ordinal column, measured from its mean; and the effect `lag[i,j,l]` of
#' [lag_effects()]. All are in the data's units.
#'
#' A multilevel fit has the sds by which people differ: `network_sd` in their partial correlations,
#' `own_sd` in a variable's effect on itself and `cross_sd` in the others (`own_sd_2` for the second
#' lag). Their means have `between_mean[i]`, `between_sd[i]` and the partial correlations
#' `between_cor[i,j]`. Single subjects have no draws.
#'
#' @param fit,x A `ggm_fit`.
#' @param entries `NULL` for everything; or a character vector of names as above; or a matrix or
#'   data frame whose first two columns give pairs of variables by name or number, such as the top
#'   of [edge_table()], for any of the fit's networks.
#' @param type String: whether pairs mean entries of the precision matrix or partial correlations.
#' @param ... Arguments of `posterior_draws()`.
#' @return An array of iterations x chains x variables, or the other package's object.
#' @seealso [convergence()], [edge_table()]
#' @concept posterior samples
#' @examples
#' x <- simulate_ggm(100, ggm_design("ar1", 5), seed = 1)
#' fit <- fit_ggm(x, prior = prior_horseshoe(), seed = 1)
#' str(posterior_draws(fit, c("omega[1,2]", "global_scale")))
#'
#' if (requireNamespace("posterior", quietly = TRUE)) {
#'   draws <- posterior::as_draws_df(fit, entries = edge_table(fit, top = 2), type = "partial_cor")
#'   summary(draws)
#' }
#' @export
posterior_draws <- function(fit, entries = NULL, type = c("precision", "partial_cor")) {
  fit <- check_fit(fit)
  check_has_draws(fit)
  wanted <- select_entries(fit, entries, check_choice(type, "type", c("precision", "partial_cor")))
  draws <- entry_draws(fit, wanted)
  dim(draws) <- c(draws_per_chain(fit), length(fit$chains), nrow(wanted))
  dimnames(draws) <- list(iteration = NULL, chain = NULL, variable = entry_names(fit, wanted))
  draws
}

entry_draws <- function(fit, wanted) {
  draws <- matrix(0, draw_count(fit), nrow(wanted))
  for (block in column_blocks(fit, nrow(wanted))) {
    for (at in split(block, wanted$kind[block])) {
      read <- switch(wanted$kind[at[1]],
        omega = omega_draws,
        partial_cor = partial_draws,
        extra = function(fit, i, j) extra_draws(fit, i)
      )
      draws[, at] <- read(fit, wanted$i[at], wanted$j[at])
    }
  }
  draws
}

entry_names <- function(fit, entries) {
  names <- sprintf("%s[%d,%d]", entries$kind, entries$i, entries$j)
  extra <- entries$kind == "extra"
  replace(names, extra, extra_names(fit)[entries$i[extra]])
}

# A data frame of `kind`, `i` and `j`. For the kind "extra", `i` indexes extra_names().
select_entries <- function(fit, entries, type) {
  kind <- if (type == "precision") "omega" else "partial_cor"
  if (is.character(entries) && is.null(dim(entries))) return(entries_by_name(fit, entries))
  if (is.null(entries)) {
    lengths <- seq_len(dimension(fit)) - (kind == "partial_cor")
    extras <- seq_along(extra_names(fit))
    return(data.frame(
      kind = rep(c(kind, "extra"), c(sum(lengths), length(extras))),
      i = c(sequence(lengths), extras), j = c(rep(seq_along(lengths), lengths), extras)
    ))
  }
  if (length(dim(entries)) != 2 || ncol(entries) < 2 || nrow(entries) == 0) {
    refuse("entries", "names such as \"omega[1,2]\", or a table of pairs", entries)
  }
  ends <- lapply(as.data.frame(entries)[1:2], variable_numbers, fit$data$names, "entries")
  if ("lag" %in% colnames(entries)) {
    lags <- as.data.frame(entries)$lag
    return(entries_by_name(fit, paste0("lag[", ends[[1]], ",", ends[[2]], ",", lags, "]")))
  }
  pairs <- data.frame(kind = kind, i = pmin(ends[[1]], ends[[2]]), j = pmax(ends[[1]], ends[[2]]))
  between <- which(as.data.frame(entries)[["network"]] == "between")
  if (length(between) > 0) {
    names <- sprintf("between_cor[%d,%d]", pairs$i[between], pairs$j[between])
    pairs[between, ] <- entries_by_name(fit, names)
  }
  pairs
}

entries_by_name <- function(fit, names) {
  if (length(names) == 0) refuse("entries", "at least one name", names)
  found <- utils::strcapture(
    "^(omega|partial_cor)\\[([0-9]{1,6}), *([0-9]{1,6})\\]$", names,
    data.frame(kind = character(), i = integer(), j = integer())
  )
  found[c("i", "j")] <- list(pmin(found$i, found$j), pmax(found$i, found$j))
  extra <- match(names, extra_names(fit))
  unknown <- is.na(extra) & !(found$i >= 1 & found$j <= dimension(fit)) %in% TRUE
  if (any(unknown)) {
    abort(
      "name", "The fit has no entry ", enumerate(quoted(names[unknown])), ". It has ",
      enumerate(quoted(c("omega[i,j]", "partial_cor[i,j]", extra_names(fit)))),
      ", for i and j up to ", dimension(fit), "."
    )
  }
  found$kind[!is.na(extra)] <- "extra"
  found$i[!is.na(extra)] <- extra[!is.na(extra)]
  found
}

#' @rdname posterior_draws
#' @export
as.array.ggm_fit <- function(x, ...) posterior_draws(x, ...)

# lintr does not know the generics of packages in Suggests.
# nolint start: object_name_linter.

#' @rdname posterior_draws
#' @exportS3Method posterior::as_draws
as_draws.ggm_fit <- function(x, ...) posterior::as_draws_array(posterior_draws(x, ...))

#' @exportS3Method posterior::as_draws_array
as_draws_array.ggm_fit <- as_draws.ggm_fit

#' @exportS3Method posterior::as_draws_df
as_draws_df.ggm_fit <- function(x, ...) posterior::as_draws_df(as_draws.ggm_fit(x, ...))

#' @exportS3Method posterior::as_draws_matrix
as_draws_matrix.ggm_fit <- function(x, ...) posterior::as_draws_matrix(as_draws.ggm_fit(x, ...))

#' @exportS3Method posterior::as_draws_list
as_draws_list.ggm_fit <- function(x, ...) posterior::as_draws_list(as_draws.ggm_fit(x, ...))

#' @exportS3Method posterior::as_draws_rvars
as_draws_rvars.ggm_fit <- function(x, ...) {
  draws <- posterior::as_draws_rvars(as_draws.ggm_fit(x, ...))
  for (name in intersect(c("omega", "partial_cor"), names(draws))) {
    draws[[name]] <- whole_matrix(draws[[name]], dimension(check_fit(x)), name == "partial_cor")
  }
  draws
}

# posterior fills in only the entries that have draws, which lie in the upper triangle.
whole_matrix <- function(upper, p, unit_diagonal) {
  given <- posterior::draws_of(upper)
  values <- array(NA_real_, c(nrow(given), p, p))
  places <- lapply(2:3, function(k) as.integer(dimnames(given)[[k]] %||% seq_len(dim(given)[k])))
  values[, places[[1]], places[[2]]] <- given
  values[is.na(values)] <- aperm(values, c(1, 3, 2))[is.na(values)]
  if (unit_diagonal) for (j in seq_len(p)) values[, j, j] <- 1
  posterior::rvar(values, nchains = posterior::nchains(upper))
}

#' @rdname posterior_draws
#' @exportS3Method coda::as.mcmc.list
as.mcmc.list.ggm_fit <- function(x, ...) {
  draws <- posterior_draws(x, ...)
  thin <- thinning(x)
  coda::mcmc.list(lapply(seq_len(ncol(draws)), function(k) {
    values <- matrix(draws[, k, ], nrow(draws), dimnames = list(NULL, dimnames(draws)$variable))
    coda::mcmc(values, start = x$settings$warmup + thin, thin = thin)
  }))
}

# nolint end

omega_draws <- function(fit, i, j) {
  draws <- parameter_draws(fit, packed_index(dimension(fit), i, j))
  draws / rep(report_scale(fit)[i] * report_scale(fit)[j], each = nrow(draws))
}
