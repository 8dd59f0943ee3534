# `warmup = "auto"`. Warm-up is judged at fixed lengths, from the traces that the chains keep of its
# second half (src/chain/warm_up.h). So it is the same on any cores or plan, and after any
# interrupt.

# The warm-up to aim for next, or NULL if this one is enough or already over.
next_warmup <- function(fit) {
  warmup <- fit$settings$warmup
  longer <- warmup_rule$lengths[warmup_rule$lengths > warmup]
  if (length(longer) == 0 || any(chain_positions(fit, "sweep") > warmup)) return(NULL)
  if (!is_warm(fit)) longer[1]
}

# Runs the warm-up of a fit to its end. advance(fit, sweeps) takes its chains that far.
warm_up <- function(fit, advance) {
  while (fit$settings$judged_warmup) {
    fit <- advance(fit, fit$settings$warmup)
    warmup <- next_warmup(fit)
    if (is.null(warmup)) break
    fit$settings$warmup <- warmup
  }
  fit
}

# For each traced log: its `rhat` over the halves of all traces; the `drift` from the first halves
# to the second, and the `spread` of the halves' means; and its `sd` within them.
describe_traces <- function(fit) {
  half <- trace_length %/% 2
  halves <- unlist(recursive = FALSE, lapply(fit$chains, function(chain) {
    trace <- matrix(chain$warm_trace, ncol = trace_length)
    list(trace[, trace_length - 2 * half + 1:half], trace[, trace_length - half + 1:half])
  }))
  means <- sapply(halves, rowMeans)
  within <- rowMeans(sapply(halves, function(x) rowSums((x - rowMeans(x))^2))) / (half - 1)
  within <- pmax(within, .Machine$double.xmin)
  between <- rowSums((means - rowMeans(means))^2) / (length(halves) - 1)
  list(
    rhat = sqrt(1 - 1 / half + between / within), sd = sqrt(within), spread = sqrt(between),
    drift = drop(means %*% rep(c(-1, 1), length(fit$chains))) / length(fit$chains)
  )
}

is_warm <- function(fit) {
  traces <- describe_traces(fit)
  diagonal <- seq_len(dimension(fit))
  rhat <- traces$rhat[diagonal]
  drift <- (traces$drift / traces$sd)[diagonal]
  have_met <- stats::median(rhat) < warmup_rule$median_rhat &&
    mean(rhat > warmup_rule$far_rhat) <= warmup_rule$far_share
  # The sd of one variable's drift, if its draws were independent.
  noise <- sqrt(2 / (trace_length %/% 2) / length(fit$chains))
  have_stopped <- abs(mean(drift)) < max(warmup_rule$mean_drift, 2 * noise / sqrt(length(drift))) &&
    max(abs(drift)) < warmup_rule$largest_drift * noise
  has_learned <- traces$rhat < warmup_rule$hyper_rhat | traces$spread < warmup_rule$hyper_spread
  have_met && have_stopped && all(has_learned[-diagonal])
}
