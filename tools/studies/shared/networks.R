# The true precision matrices on which intervals and checks are judged.
install_missing("psych")

chain <- function(size, p = 25) diag(p) - size * (abs(outer(1:p, 1:p, `-`)) == 1)

# The posterior mean of a real table's network, with the unselected pairs at zero.
network_of <- function(x) {
  fit <- silently(fit_ggm(x, prior_auto(), seed = 1))
  unname(cov2cor(precision_matrix(fit)) * (select_graph(fit) + diag(ncol(x))))
}

true_networks <- function() {
  c(
    lapply(setNames(nm = all_designs), function(design) unname(ggm_design(design, 30))),
    list(
      chain = chain(0.15), bfi = network_of(na.omit(psych::bfi[1:25])),
      stocks = network_of(as_returns(sp500_daily[c(1, seq(4, 62, by = 2))]))
    )
  )
}
