# `warmup = "auto"`. Warm-up is judged at fixed lengths, from the traces that the chains keep of its
# second half (src/chain/warm_up.h). So it is the same on any cores or plan, and after any
# interrupt.

# The warm-up to aim for next, which is the present one if that is enough.
next_warmup <- function(fit) {
  warmup <- fit$settings$warmup
  longer <- warmup_rule$lengths[warmup_rule$lengths > warmup]
  if (length(longer) == 0 || is_warm(fit)) warmup else longer[1]
}

# For each traced log: its split `rhat` with the variances `within` and `between` the halves of all
# traces, and the `drift` from the first halves to the second. A `half` has so many sweeps.
describe_traces <- function(fit) {
  sweeps <- core_layout(fit$settings$prior$name, dimension(fit), 0)$traced_sweeps
  half <- sweeps %/% 2
  draws <- do.call(rbind, lapply(fit$chains, function(chain) {
    utils::tail(matrix(chain$warm_trace, sweeps, byrow = TRUE), 2 * half)
  }))
  second <- rep(c(FALSE, TRUE), each = half)
  drift <- colMeans(draws[second, ]) - colMeans(draws[!second, ])
  c(core_split_rhat(draws, 2 * length(fit$chains)), list(drift = drift, half = half))
}

is_warm <- function(fit) {
  traces <- describe_traces(fit)
  diagonal <- seq_len(dimension(fit))
  rhat <- traces$rhat[diagonal]
  drift <- (traces$drift / sqrt(traces$within))[diagonal]
  have_met <- stats::median(rhat) < warmup_rule$median_rhat &&
    mean(rhat > warmup_rule$far_rhat) <= warmup_rule$far_share
  # The sd of one variable's drift, if its draws were independent.
  noise <- sqrt(2 / traces$half / length(fit$chains))
  have_stopped <- abs(mean(drift)) < max(warmup_rule$mean_drift, 2 * noise / sqrt(length(drift))) &&
    max(abs(drift)) < warmup_rule$largest_drift * noise
  spread <- sqrt(traces$between)
  has_learned <- traces$rhat < warmup_rule$hyper_rhat | spread < warmup_rule$hyper_spread
  have_met && have_stopped && all(has_learned[-diagonal])
}
