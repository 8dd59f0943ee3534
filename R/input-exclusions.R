# The options that exclude each other. Each goes by its name in a message.

exclusion <- function(option, others, reason) data.frame(option, other = others, reason)

exclusions <- rbind(
  exclusion("ordinal columns", "`df`", "Categories say too little about the tails."),
  exclusion("ordinal columns", "`half_life`", "Their variances are 1 at all times."),
  exclusion("ordinal columns", "`center = FALSE`", "Their cuts need a mean."),
  exclusion("`lags`", "ordinal columns", "Fit the items as numbers."),
  exclusion("`half_life`", c("`lags`", "`subject`"), "It is for one series of returns."),
  exclusion("`subject`", "`center = FALSE`", "Each subject has its own means."),
  exclusion("`subject`", "`paired`", "Give the first for groups of subjects, or else the second."),
  exclusion(
    "\"hrs\"", c("`iter = \"auto\"`", "`iter = \"strict\"`"),
    "It is not exact, so the run would never stop."
  ),
  exclusion(
    "\"hrs\"", c("`zeros`", "ordinal columns", "a prior with a point mass", "prior_informed()"),
    "It is kept as published. Use another sampler, as for prior_mixture()."
  ),
  exclusion(
    "a covariance matrix",
    c("`df`", "`half_life`", "`covariates`", "ordinal columns", "`subject`", "`time`", "`lags`"),
    "That needs the rows themselves: pass them to fit_ggm()."
  ),
  exclusion("compare_groups()", "`half_life`", "Rows that are permuted must be exchangeable."),
  exclusion("compare_groups()", "`lags`", paste(
    "With `subject` alone it compares the networks within subjects, and keeps its error rate",
    "however each one's rows depend on each other."
  )),
  exclusion("compare_groups()", "`multilevel`", "With `subject`, it allows for people who differ."),
  exclusion(
    "a model of returns", c("`subject`", "`time`", "`lags`"),
    "It takes its rows to be independent: use fit_ggm()."
  ),
  exclusion("backtest_portfolio()", "ordinal columns", "They are not returns."),
  exclusion("a run of many fits", "`checkpoint`", "It cannot be set here.")
)

# `given` is a list with any of the arguments of fit_ggm(), and `also` has further options in use.
check_exclusions <- function(settings, given = list(), also = NULL) {
  arguments <- c("covariates", "subject", "time", "zeros", "paired", "checkpoint")
  used <- c(
    also, quoted(arguments[lengths(given[arguments]) > 0]),
    if (length(given$ordinal) > 0 && !isFALSE(given$ordinal)) "ordinal columns",
    if (is_heavy_tailed(settings)) "`df`",
    if (is.finite(settings$half_life)) "`half_life`",
    if (!settings$center) "`center = FALSE`",
    if (settings$lags > 0) "`lags`",
    if (settings$multilevel) "`multilevel`",
    if (settings$sampler == "hrs") "\"hrs\"",
    if (settings$strict) "`iter = \"strict\"`" else if (settings$auto) "`iter = \"auto\"`",
    if (is_informed(settings$prior)) "prior_informed()",
    if (settings$prior$point_mass) "a prior with a point mass"
  )
  clash <- match(TRUE, exclusions$option %in% used & exclusions$other %in% used)
  if (is.na(clash)) return(invisible())
  found <- exclusions[clash, ]
  abort(
    "combination", "Here ", found$other, " cannot be combined with ", found$option, ". ",
    found$reason
  )
}
