# `iter = "auto"` and "strict". The run is judged at lengths that depend only on its own draws, so
# it is the same on any cores or plan, and after any interrupt.

# The kept sweeps to aim for next, or NULL to stop. Each stage adds between a quarter and a half.
next_length <- function(fit) {
  iter <- fit$settings$iter
  is_strict <- fit$settings$strict && has_strict_room(fit)
  cap <- if (is_strict) strict_rule$cap else auto_rule$cap
  if (!fit$settings$auto || iter >= cap) return(NULL)
  table <- if (is_strict) strict_table(fit)
  if (all(table$met) && length(own_rule_problems(fit)) == 0) return(NULL)
  shortfall <- if (is_strict) max(strict_shortfall(table)) else auto_rule$draws / slow_draws(fit)
  growth <- min(1.5, max(1.25, shortfall))
  as.integer(min(cap, 50 * ceiling(iter * growth / 50)))
}

# The same chains with room for `iter` kept sweeps. They share no memory with those of `fit`, since
# the core writes into them.
lengthen <- function(fit, iter) {
  longer <- fit
  longer$settings$iter <- iter
  step <- thinning(longer) / thinning(fit)
  survivors <- seq_len(draws_per_chain(fit) %/% step)
  longer$chains <- lapply(fit$chains, function(chain) {
    draws <- core_blank_draws(parameter_count(fit), draws_per_chain(longer))
    for (slot in survivors) draws[, slot] <- chain$draws[, step * slot]
    replace(lapply(replace(chain, "draws", 0), c), "draws", list(draws))
  })
  longer
}

# Whether a checkpoint's run has no more to do.
is_over <- function(fit) {
  is_finished(fit) && (!fit$settings$auto || is.null(next_length(diagnose(fit))))
}
