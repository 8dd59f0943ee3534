#' A prior that is told about the pairs
#'
#' The horseshoe of [prior_auto()], with each pair's prior mean and scale regressed on what you know
#' of it: sectors, last year's network, supply links. The data decide how much each of those counts,
#' so knowledge that is wrong costs little. `prior_effects()` says what they decided.
#'
#' Everything is matched to the data by name, may lack some variables, and may have others. A source
#' of which no name matches is an error. Told nothing, the prior learns one mean for all pairs,
#' which suits variables that are all linked alike, such as volatilities.
#'
#' Each source is a term with two coefficients:
#'
#' | term | its `mean` is | its `scale` is the log of |
#' |---|---|---|
#' | `all` | how positive all links are | |
#' | a grouping | how much more positive they are within a group | how much likelier they are |
#' | a fit in `like` | the share of its entries that carries over | the power on its posterior sds |
#' | a table in `pairs` | how much more positive a higher value makes one | how much likelier |
#'
#' A mean of 1 gives each pair in a group of \eqn{k} about the partial correlation \eqn{1/k}. Values
#' in `pairs` count per unit if they are 0 or 1, by their typical size if most are 0, and otherwise
#' per two standard deviations. Give reverse-keyed items one direction first, or they cancel their
#' group's mean. The sampler `"hrs"` is refused.
#'
#' @param groups `NULL`, or what `groups` is in [plot.ggm_fit()], or a table of names and several
#'   groupings, such as [sp500_sectors]. A variable without a group is in none.
#' @param like `NULL`, a `ggm_fit`, or a list of them. They must come from other rows, and a fit
#'   warns if it recognises some. The prior keeps their posterior means and sds, and up to 20
#'   columns to recognise the rows by.
#' @param pairs `NULL`; a symmetric matrix; a table of `from`, `to` and perhaps a value, where a
#'   pair that is not listed has 0; or a named list of those.
#' @return `prior_informed()` gives a `ggm_prior`. `prior_effects()` gives a data frame of each
#'   `term` and `part` (`"mean"` or `"scale"`), with its posterior mean `estimate`, `lower` and
#'   `upper`.
#' @seealso [priors], `vignette("stocks")`, and `vignette("methods")` for the formulas.
#' @concept prior knowledge
#' @concept transfer learning
#' @concept sectors
#' @examples
#' returns <- as_returns(sp500_daily[c(1, seq(4, 62, by = 2))])
#' fit <- fit_ggm(returns[501:560, ], prior_informed(groups = sp500_sectors), seed = 1)
#' prior_effects(fit)
#'
#' before <- fit_ggm(returns[1:500, ], prior_auto(), seed = 1)
#' summary(update(fit, prior = prior_informed(like = before)), top = 3)
#' @order 1
#' @export
prior_informed <- function(groups = NULL, like = NULL, pairs = NULL) {
  if (!is.null(groups) && !is.atomic(groups) && !is.list(groups)) {
    refuse("groups", "labels, a list of members or a table", groups)
  }
  likes <- lapply(as_sources(like, "like"), like_knowledge)
  links <- lapply(as_sources(pairs, "pairs"), pair_knowledge)
  informed_prior(c(likes, links), groups)
}

# One source or a list of them, as a named list.
as_sources <- function(x, name) {
  if (!identical(class(x), "list")) x <- if (!is.null(x)) stats::setNames(list(x), name)
  labels <- names(x) %||% character(length(x))
  stats::setNames(as.list(x), ifelse(nzchar(labels), labels, paste0(name, seq_along(x))))
}

# So many columns tell rows apart.
recognising_columns <- 20

# The posterior `mean` and `sd` of packed Omega for variables of variance 1, and some of the `rows`.
like_knowledge <- function(fit) {
  fit <- check_fit(fit, "like")
  names <- fit$data$names
  if (anyDuplicated(names)) abort("name", "The variables' names repeat in `like`.")
  entries <- seq_len(packed_size(length(names)))
  mean <- pooled_mean(fit, "mean", entries)
  units <- pack(tcrossprod(sqrt(diag(chol2inv(chol(unpack(mean, names)))))))
  # An entry that never left zero is known no better than this.
  least <- 0.01 / sqrt(informative_count(fit$data))
  sd <- pmax(zero_gaps(pooled_sd(fit, "mean", "squares", entries)) * units, least)
  found <- list(kind = "like", names = names, mean = mean * units, sd = sd)
  if (!is.null(fit$data$values)) {
    columns <- unique(round(seq(1, length(names), length.out = recognising_columns)))
    found$rows <- `rownames<-`(data_matrix(fit$data)[, columns], NULL)
  }
  found
}
