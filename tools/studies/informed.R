# What prior_informed() gains over prior_auto(), and what it costs.
#   Rscript tools/studies/informed.R --monthly=FILE --sectors=FILE [section ...]
source("tools/studies/shared/results.R")
source("tools/studies/shared/rivals.R")
source("tools/studies/shared/series.R")
source("tools/studies/shared/tables.R")
source("tools/studies/shared/windows.R")
install_shrinkgraph()

one_chain <- function(x, prior, ..., iter = 1000) {
  silently(fit_ggm(x, prior, ..., chains = 1, warmup = 300, iter = iter, max_draws_mb = 0))
}

error_of <- function(fit, truth) mean((partial_correlations(fit) - truth)[upper.tri(truth)]^2)

sample_partials <- function(x) -cov2cor(solve(cov(x)))

# The mean of each `measure` that compare(seed) gives, with its standard error.
summarised <- function(seeds, compare) {
  rows <- over_seeds(seeds, compare)
  data.frame(
    measure = colnames(rows), runs = nrow(rows), mean = colMeans(rows),
    se = apply(rows, 2, sd) / sqrt(nrow(rows))
  )
}

# The stocks that have every day from 2000 to 2015, but for every fourth, which is kept for tuning.
daily_stocks <- function() {
  x <- sp500_returns("day", 2000, 2015)
  x <- x[rowMeans(!is.na(x)) > 0.1, ]
  x <- x[, -seq(1, ncol(x), by = 4)]
  found <- new.env()
  data("SP500_const", package = "qrmdata", envir = found)
  index <- sp500_returns("day", 2000, 2015, "SP500")
  list(
    x = x[, colSums(is.na(x)) == 0], index = index[rownames(x), ],
    trades = setNames(found$SP500_const_info, c("ticker", "sector", "industry"))
  )
}

# Each fit's squared error in the partial correlations, over that of the first. `raw` is against
# those of the `other` rows, whose own noise is then part of every error. `net` is without that
# noise: the product of the errors against two halves of those rows.
error_ratios <- function(fits, other) {
  odd <- seq_len(nrow(other)) %% 2 == 1
  truths <- lapply(list(other, other[odd, ], other[!odd, ]), sample_partials)
  errors <- sapply(fits, function(fit) {
    misses <- lapply(truths, function(truth) (partial_correlations(fit) - truth)[upper.tri(truth)])
    c(mean(misses[[1]]^2), mean(misses[[2]] * misses[[3]]))
  })
  ratios <- errors[, -1, drop = FALSE] / errors[, 1]
  setNames(c(ratios), outer(c("raw", "net"), colnames(ratios), paste))
}

informed_stocks <- function() {
  stocks <- daily_stocks()
  priors <- list(prior_auto(), nothing = prior_informed(), trades = prior_informed(stocks$trades))
  random_days <- summarised(1:12, function(seed) {
    x <- stocks$x[, sample(ncol(stocks$x), 100)]
    seen <- sample(nrow(x), 60)
    heavy <- lapply(priors[-2], one_chain, x = x[seen, ], df = "estimate")
    c(
      error_ratios(lapply(priors, one_chain, x = x[seen, ]), x[-seen, ]),
      error_ratios(setNames(heavy, c("", "student")), x[-seen, ])
    )
  })
  next_days <- summarised(1:12, function(seed) {
    start <- round(seq(500, nrow(stocks$x) - 810, length.out = 12))[seed]
    x <- stocks$x[, sample(ncol(stocks$x), 80)]
    net <- function(days) lm.fit(cbind(1, stocks$index[start + days]), x[start + days, ])$residuals
    told <- list(
      prior_auto(), later = priors$trades,
      before = prior_informed(like = one_chain(net(-499:0), prior_auto())),
      shuffled = prior_informed(replace(stocks$trades, "ticker", sample(stocks$trades$ticker)))
    )
    error_ratios(lapply(told, one_chain, x = net(1:60)), net(61:810))
  })
  rbind(random_days, next_days)
}

# The volatility of the minimum-variance portfolio of 100 stocks, over that under prior_auto(), from
# 120 days and held for the next 60.
informed_portfolio <- function() {
  stocks <- daily_stocks()
  summarised(1:20, function(seed) {
    start <- round(seq(0, nrow(stocks$x) - 180, length.out = 20))[seed]
    x <- stocks$x[start + 1:180, sample(ncol(stocks$x), 100)]
    risks <- sapply(list(prior_auto(), prior_informed(stocks$trades)), function(prior) {
      sd(x[121:180, ] %*% portfolio_weights(one_chain(x[1:120, ], prior, iter = 500)))
    })
    c(volatility = risks[2] / risks[1])
  })
}

# The gain in the Gaussian log density of a cell, in five folds of the paper's months.
informed_paper <- function() {
  x <- paper_stocks()
  told <- prior_informed(read.csv(option("sectors"))[c("ticker", "sector")])
  summarised(1:5, function(fold) {
    held <- seq_len(nrow(x)) %% 5 == fold - 1
    scores <- sapply(list(prior_auto(), told), function(prior) {
      fit <- one_chain(x[!held, ], prior, iter = 300)
      mean(gaussian_scores(x[held, ], colMeans(x[!held, ]), covariance_matrix(fit))) / ncol(x)
    })
    c(density = scores[2] - scores[1])
  })
}

# 30 variables with 30 edges. The other group has the share `kept` of them, and others for the rest.
related_network <- function(truth, kept) {
  repeat {
    edges <- which(truth != 0 & upper.tri(truth))
    lost <- sample(edges, round((1 - kept) * length(edges)))
    other <- replace(truth * upper.tri(truth), lost, 0)
    other[sample(which(truth == 0 & upper.tri(truth)), length(lost))] <- truth[lost]
    other <- diag(ncol(truth)) + other + t(other)
    if (min(eigen(other, TRUE, TRUE)$values) > 0.05) return(other)
  }
}

informed_designs <- function() {
  related <- summarised(1:20, function(seed) {
    truth <- random_precision(30)
    x <- simulate_ggm(80, truth)
    priors <- lapply(c(all = 1, most = 0.8, none = 0), function(kept) {
      other <- simulate_ggm(500, related_network(truth, kept))
      prior_informed(like = one_chain(other, prior_auto()))
    })
    errors <- sapply(c(list(prior_auto()), priors), function(prior) {
      error_of(one_chain(x, prior), -truth)
    })
    errors[-1] / errors[1]
  })
  loss <- function(design, prior, seed) {
    stein_loss(one_chain(design_data(design, 30, seed), prior, iter = 2000), ggm_design(design, 30))
  }
  rbind(related, summarised(1:20, function(seed) {
    untold <- sapply(c("ar1", "ar2", "circle"), function(design) {
      loss(design, prior_informed(), seed) / loss(design, prior_auto(), seed)
    })
    c(
      untold, full = loss("full", prior_informed(), seed),
      block = loss("block", prior_informed(rep(1:2, each = 15)), seed)
    )
  }))
}

# The default fits of held-out.R.
informed_converged <- function() {
  tables <- real_data()
  over_grid(crossing(data = names(tables)), function(case) {
    x <- tables[[case$data]]
    t(colSums(over_seeds(1:5, function(seed) {
      past <- x[sample(nrow(x), min(100, round(2 / 3 * nrow(x)))), ]
      sapply(list(auto = prior_auto(), informed = prior_informed()), function(prior) {
        convergence(silently(fit_ggm(past, prior, seed = seed)))$converged
      })
    })))
  })
}

# Effective draws a second on one core, for the median pair that either selects.
informed_speed <- function() {
  x <- paper_stocks()
  priors <- list(prior_auto(), prior_informed(read.csv(option("sectors"))[c("ticker", "sector")]))
  ratio <- function(x, iter) {
    runs <- lapply(priors, function(prior) {
      time <- seconds(fit <- one_chain(x, prior, iter = iter, cores = 1))
      list(rates = convergence(fit)$ess / time, graph = select_graph(fit))
    })
    edges <- runs[[1]]$graph | runs[[2]]$graph
    median(runs[[2]]$rates[edges]) / median(runs[[1]]$rates[edges])
  }
  rbind(
    summarised(1:6, function(seed) c(p100 = ratio(x[, sample(ncol(x), 100)], 2000))),
    summarised(1:3, function(seed) c(p483 = ratio(x, 700)))
  )
}

# Whether the 90% interval of a rolling window holds the total, for 14 series with own effects of
# 0.4 and shocks that correlate by 0.5. Each variable then has 1 / (1 + 13 / 4) of its variance to
# itself.
informed_connectedness <- function() {
  truth <- 100 * (1 - 1 / (1 + 13 / 4))
  summarised(1:200, function(seed) {
    x <- autoregression(52, diag(0.4, 14), solve(diag(0.5, 14) + 0.5))
    found <- lapply(list(auto = prior_auto(), informed = prior_informed()), function(prior) {
      silently(rolling_connectedness(x, 52, prior = prior, cores = 1))
    })
    unlist(lapply(found, function(window) {
      c(covered = window$lower <= truth && truth <= window$upper, total = window$total)
    }))
  })
}

run_sections(list(
  "informed-designs" = informed_designs, "informed-stocks" = informed_stocks,
  "informed-converged" = informed_converged, "informed-connectedness" = informed_connectedness,
  "informed-paper" = informed_paper, "informed-portfolio" = informed_portfolio,
  "informed-speed" = informed_speed
))
