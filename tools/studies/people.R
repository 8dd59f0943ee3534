# The multilevel model on diaries whose truth is known, against the shared model and mlVAR.
#   OPENBLAS_NUM_THREADS=1 Rscript tools/studies/people.R [section ...]
# mlVAR needs Debian's r-cran-curl or libcurl's headers. Time `people-speed` on an idle machine.
source("tools/studies/shared/results.R")
source("tools/studies/shared/series.R")
install_missing("mlVAR")
install_shrinkgraph()

fit_diary <- function(diary, seed, ..., prior = prior_auto(), warmup = "auto", iter = "auto") {
  silently(fit_ggm(
    diary, prior, ..., subject = "id", time = "prompt", lags = 1, warmup = warmup, iter = iter,
    seed = seed
  ))
}

# measure(fit) for both models.
for_both <- function(diary, seed, measure) {
  unlist(lapply(c(multilevel = TRUE, shared = FALSE), function(multilevel) {
    measure(fit_diary(diary, seed, multilevel = multilevel))
  }))
}

chain_population <- function(own) {
  list(effects = diag(own, 6), omega = ggm_design("ar1", 6), between = diag(6))
}

people_bias <- function() {
  grid <- data.frame(
    own = c(0.3, 0.6), people = c(100, 300), prompts = c(30, 4), skipped = c(0.5, 0),
    mean_sd = c(1, 1, 0, 0)
  )
  over_grid(grid, function(design) {
    with_errors(over_seeds(1:10, function(seed) {
      diary <- draw_diary(
        chain_population(design$own), design$people, design$prompts, mean_sd = design$mean_sd,
        skipped = design$skipped
      )
      for_both(diary, seed, function(fit) {
        c(own = mean(diag(lag_effects(fit)[, , 1])), converged = convergence(fit)$converged)
      })
    }))
  })
}

people_arrows <- function() {
  with_errors(over_seeds(1:30, function(seed) {
    for_both(draw_diary(chain_population(0.3), 60, 100, spread = 0.1), seed, function(fit) {
      graph <- select_graph(fit, network = "temporal")
      sum(graph) - sum(diag(graph))
    })
  }))
}

# The shares of a network's true edges and of its zeros that lie within their 90% intervals.
coverage <- function(network, truth, fit, debiased) {
  edges <- edge_table(fit, network = network, debiased = debiased)
  truth <- truth[cbind(match(edges$from, fit$data$names), match(edges$to, fit$data$names))]
  inside <- edges$lower <= truth & truth <= edges$upper
  c(edges = mean(inside[truth != 0]), zeros = mean(inside[truth == 0]))
}

people_coverage <- function() {
  over_grid(data.frame(skipped = c(0, 0.25)), function(design) {
    with_errors(over_seeds(1:30, function(seed) {
      population <- random_population(6)
      diary <- draw_diary(population, 60, 100, spread = 0.1, nu = 15, skipped = design$skipped)
      for_both(diary, seed, function(fit) {
        sds <- fit$data$scale * fit$data$series$spreads
        truths <- list(
          contemporaneous = -population$omega, temporal = population$effects * outer(sds, 1 / sds),
          between = -population$between
        )[seq_len(2 + fit$settings$multilevel)]
        shares <- function(debiased) {
          unlist(Map(coverage, names(truths), truths, MoreArgs = list(fit, debiased)))
        }
        c(credible = shares(FALSE)[c(TRUE, FALSE)], debiased = shares(TRUE))
      })
    }))
  })
}

# The temporal network is judged between variables, since every own effect is there.
judge_graphs <- function(graphs, population) {
  truths <- list(
    temporal = population$effects, contemporaneous = population$omega, between = population$between
  )
  vapply(names(graphs), FUN.VALUE = 1, function(name) {
    cells <- if (name == "temporal") diag(ncol(graphs[[name]])) == 0 else upper.tri(graphs[[name]])
    matthews(graphs[[name]][cells], truths[[name]][cells] != 0)
  })
}

our_graphs <- function(fit, networks) {
  lapply(setNames(nm = networks), function(network) select_graph(fit, network = network))
}

people_alike <- function() {
  over_grid(data.frame(people = c(20, 60), prompts = c(20, 50)), function(design) {
    rows <- over_seeds(1:30, function(seed) {
      population <- random_population(8)
      diary <- draw_diary(population, design$people, design$prompts)
      for_both(diary, seed, function(fit) {
        judge_graphs(our_graphs(fit, c("temporal", "contemporaneous")), population)
      })
    })
    leads <- `colnames<-`(rows[, 1:2] - rows[, 3:4], c("lead.temporal", "lead.contemporaneous"))
    with_errors(cbind(rows, leads))
  })
}

fit_peer <- function(diary, effects, cores = 1) {
  utils::capture.output(fit <- silently(mlVAR::mlVAR(
    diary, vars = names(diary)[-(1:2)], idvar = "id", beepvar = "prompt", estimator = "lmer",
    temporal = effects, contemporaneous = effects, scale = FALSE, nCores = cores, verbose = FALSE
  )))
  fit
}

own_error <- function(estimates, diary) {
  sqrt(mean((unlist(estimates) - unlist(attr(diary, "effects")))^2))
}

# With either kind of random effects, and either rule for joining a pair's two tests.
judge_peer <- function(diary, population) {
  unlist(lapply(c(orthogonal = "orthogonal", correlated = "correlated"), function(effects) {
    fit <- fit_peer(diary, effects)
    own <- lapply(fit$results$Beta$subject, function(beta) t(beta[, , 1]))
    lapply(c(and = "and", or = "or"), function(rule) {
      graphs <- lapply(setNames(nm = c("temporal", "contemporaneous", "between")), function(type) {
        silently(mlVAR::getNet(fit, type, nonsig = "hide", rule = rule, verbose = FALSE)) != 0
      })
      c(judge_graphs(graphs, population), error = own_error(own, diary))
    })
  }))
}

# Each lead is over whichever of mlVAR's four settings has the best mean for that measure.
people_peer <- function() {
  over_grid(data.frame(people = c(40, 100), prompts = 50, nu = c(Inf, 20)), function(design) {
    rows <- over_seeds(1:12, function(seed) {
      population <- random_population(6)
      diary <- draw_diary(population, design$people, design$prompts, spread = 0.1, nu = design$nu)
      fit <- fit_diary(diary, seed)
      own <- lapply(seq_len(design$people), function(id) lag_effects(fit, id))
      graphs <- our_graphs(fit, c("temporal", "contemporaneous", "between"))
      ours <- c(judge_graphs(graphs, population), error = own_error(own, diary))
      c(ours = ours, judge_peer(diary, population))
    })
    leads <- sapply(c("temporal", "contemporaneous", "between", "error"), function(measure) {
      all <- rows[, endsWith(colnames(rows), measure)]
      means <- colMeans(all[, -1])
      all[, 1] - all[, 1 + if (measure == "error") which.min(means) else which.max(means)]
    })
    with_errors(cbind(rows[, 1:4], `colnames<-`(leads, paste0("lead.", colnames(leads)))))
  })
}

# mlVAR's faster setting, which is also its default above six variables.
people_speed <- function() {
  with_errors(over_seeds(1:3, function(seed) {
    population <- random_population(10)
    diary <- draw_diary(population, 100, 100, spread = 0.1, nu = 30)
    larger <- draw_diary(population, 1000, 100, spread = 0.1, nu = 30)
    ours <- seconds(fit <- fit_diary(diary, seed, cores = 2))
    stopifnot(convergence(fit)$converged)
    peer <- seconds(fit_peer(diary, "orthogonal", cores = 2))
    fixed <- function(diary) seconds(fit_diary(diary, seed, warmup = 100, iter = 200, cores = 2))
    c(
      ours = ours, peer = peer, ratio = peer / ours,
      default = seconds(fit_diary(diary, seed, warmup = 500, iter = 1000, cores = 2)),
      tenfold = fixed(larger) / fixed(diary),
      tenfold_few = fixed(larger[larger$id <= 300, ]) / fixed(larger[larger$id <= 30, ])
    )
  }))
}

# The log density of a cell: in each person's last 20 prompts, and in 20 people who are new.
people_scores <- function() {
  with_errors(over_seeds(1:10, function(seed) {
    diary <- draw_diary(random_population(6), 80, 80, spread = 0.1, nu = 15, skipped = 0.1)
    fitted <- diary$id <= 60 & diary$prompt <= 60
    scores <- for_both(diary[fitted, ], seed, function(fit) {
      score <- function(rows) mean(log_score(fit, diary[rows, ], ndraws = 100)) / 6
      c(known = score(diary$id <= 60 & !fitted), new = score(diary$id > 60))
    })
    c(scores, lead = setNames(scores[1:2] - scores[3:4], c("known", "new")))
  }))
}

run_sections(list(
  "people-bias" = people_bias, "people-arrows" = people_arrows, "people-coverage" = people_coverage,
  "people-alike" = people_alike, "people-scores" = people_scores, "people-peer" = people_peer,
  "people-speed" = people_speed
))
