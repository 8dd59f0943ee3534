# How well lagged fits find both networks, against graphicalVAR, and how well they forecast stocks'
# volatilities, against an elastic net. Both sides run on one core.
#   OPENBLAS_NUM_THREADS=1 Rscript tools/studies/lag-accuracy.R [section ...]
source("tools/studies/shared/results.R")
source("tools/studies/shared/series.R")
source("tools/studies/shared/rivals.R")
source("tools/studies/shared/windows.R")
install_missing(c("graphicalVAR", "glmnet"))
install_shrinkgraph()

# The temporal network is judged between variables, since every own effect is there.
judge_networks <- function(found, effects, omega) {
  between <- row(effects) != col(effects)
  c(
    temporal = matthews(found$temporal[between], effects[between] != 0),
    contemporaneous = matthews(found$graph[upper.tri(omega)], omega[upper.tri(omega)] != 0),
    error = sum((found$effects - effects)^2)
  )
}

our_networks <- function(x, seed) {
  fit <- silently(fit_ggm(x, prior_auto(), lags = 1, seed = seed, cores = 1))
  list(
    temporal = select_graph(fit, network = "temporal"), graph = select_graph(fit),
    effects = lag_effects(fit)[, , 1]
  )
}

# On a grid of 20 by 20, where its default is 50 by 50. One run gives both its default EBIC and BIC,
# which lacks the term 4 gamma log(2 p) for each parameter.
peer_networks <- function(x) {
  run <- silently(graphicalVAR::graphicalVAR(x, nLambda = 20, verbose = FALSE))
  sizes <- vapply(run$allResults, FUN.VALUE = 1, function(one) {
    sum(one$beta[, -1] != 0) + sum(one$kappa[upper.tri(one$kappa)] != 0)
  })
  bic <- run$path$ebic - sizes * 4 * run$gamma * log(2 * ncol(x))
  sds <- sample_sds(x)
  lapply(list(ebic = run, bic = run$allResults[[which.min(bic)]]), function(one) {
    effects <- t(one$beta[, -1]) * outer(1 / sds, sds)
    list(temporal = effects != 0, graph = one$kappa != 0, effects = effects)
  })
}

series_designs <- data.frame(p = c(10, 10, 20), n = c(60, 200, 100))

# Each lead is over whichever criterion has the better mean for that measure.
lag_networks <- function() {
  over_grid(cbind(series_designs, sets = c(30, 30, 12)), function(design) {
    rows <- over_seeds(1000 + seq_len(design$sets), function(seed) {
      effects <- random_effects(design$p)
      omega <- random_precision(design$p)
      x <- autoregression(design$n, effects, omega)
      times <- c(
        ours = seconds(ours <- our_networks(x, seed)), peer = seconds(peer <- peer_networks(x))
      )
      found <- c(list(ours = ours), peer)
      c(unlist(lapply(found, judge_networks, effects, omega)), seconds = times)
    })
    for (measure in c("temporal", "contemporaneous", "error")) {
      own <- rows[, paste0("ours.", measure)]
      peers <- rows[, paste0(c("ebic.", "bic."), measure)]
      best <- peers[, which.max(colMeans(peers) * if (measure == "error") -1 else 1)]
      rows <- cbind(rows, `colnames<-`(cbind(own - best), paste0("lead.", measure)))
    }
    with_errors(rows)
  })
}

# What changes when 10% of the cells are missing.
lag_gaps <- function() {
  over_grid(cbind(series_designs, sets = c(300, 100, 100)), function(design) {
    with_errors(over_seeds(1000 + seq_len(design$sets), function(seed) {
      effects <- random_effects(design$p)
      omega <- random_precision(design$p)
      x <- autoregression(design$n, effects, omega)
      gappy <- replace(x, runif(length(x)) < 0.1, NA)
      judge <- function(x) judge_networks(our_networks(x, seed), effects, omega)
      judge(gappy) - judge(x)
    }))
  })
}

# The log of the root of each week's sum of squared daily returns. Half a tick keeps it finite.
weekly_volatility <- function(tuning) {
  returns <- sp500_returns("day", 1998, 2015)
  returns <- returns[rowMeans(!is.na(returns)) > 0.1, (seq_len(ncol(returns)) %% 4 == 0) == tuning]
  weeks <- format(as.Date(rownames(returns)), "%G-%V")
  log(rowsum(returns^2, weeks) / c(table(weeks)) + 1e-6) / 2
}

# An elastic net for each equation at its cross-validated penalty, and QIS on the residuals.
net_forecasts <- function(past, before) {
  lagged <- past[-nrow(past), ]
  folds <- ceiling(10 * seq_len(nrow(lagged)) / nrow(lagged))
  coefficients <- apply(past[-1, ], 2, function(y) {
    as.numeric(coef(glmnet::cv.glmnet(lagged, y, alpha = 0.5, foldid = folds), s = "lambda.min"))
  })
  residuals <- past[-1, ] - cbind(1, lagged) %*% coefficients
  list(means = cbind(1, before) %*% coefficients, covariance = qis(residuals))
}

# Each window has 150 weeks of its own random stocks, and each of the next 26 is forecast from the
# one before. Those test weeks do not overlap. --tuning=yes takes the stocks that tests never use.
lag_forecasts <- function() {
  volatility <- weekly_volatility(option("tuning", "no") == "yes")
  ends <- round(seq(200, nrow(volatility) - 26, length.out = as.integer(option("windows", 16))))
  over_grid(data.frame(p = c(50, 100)), function(case) {
    with_errors(over_seeds(ends, function(end) {
      x <- volatility[end + -149:26, ]
      x <- unname(x[, colSums(is.na(x)) == 0])
      x <- x[, sample.int(ncol(x), min(case$p, ncol(x)))]
      past <- x[1:150, ]
      future <- x[151:176, ]
      before <- x[150:175, ]
      fit <- silently(fit_ggm(past, prior_auto(), lags = 1, seed = end, cores = 1))
      means <- t(vapply(1:26, FUN.VALUE = x[1, ], function(week) {
        predict(fit, before[week, , drop = FALSE], horizon = 1)
      }))
      net <- net_forecasts(past, before)
      ours <- c(error = mean((future - means)^2), density = mean(log_score(fit, future)) / ncol(x))
      peer <- c(
        error = mean((future - net$means)^2),
        density = mean(gaussian_scores(future - net$means, 0, net$covariance)) / ncol(x)
      )
      c(ours = ours, net = peer, lead = ours - peer, converged = convergence(fit)$converged)
    }))
  })
}

run_sections(list(
  "lag-networks" = lag_networks, "lag-gaps" = lag_gaps, "lag-forecasts" = lag_forecasts
))
