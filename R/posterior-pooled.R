# The chains' running sums, pooled. `at` picks entries.

pooled_sum <- function(fit, term) {
  total <- 0
  for (chain in fit$chains) total <- total + term(chain)
  total
}

pooled_mean <- function(fit, name, at = NULL) {
  term <- function(chain) if (is.null(at)) chain[[name]] else chain[[name]][at]
  pooled_sum(fit, term) / length(fit$chains)
}

pooled_rate <- function(fit, name, at = NULL) pooled_mean(fit, name, at) / fit$settings$iter

pooled_sd <- function(fit, mean_name, squares_name, at) {
  centre <- pooled_mean(fit, mean_name, at)
  iter <- as.double(fit$settings$iter)
  squares <- pooled_sum(fit, function(chain) {
    chain[[squares_name]][at] + iter * (chain[[mean_name]][at] - centre)^2
  })
  sqrt(squares / max(1, iter * length(fit$chains) - 1))
}
