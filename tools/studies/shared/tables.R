# The manual's twelve real data sets.
install_missing(c("BDgraph", "MASS", "PerformanceAnalytics", "psych", "qrmdata", "xts"))

dataset <- function(name, package) {
  found <- new.env()
  data(list = name, package = package, envir = found)
  found[[name]]
}

weekly_changes <- function(series) {
  loadNamespace("xts")
  series <- na.omit(series)
  diff(as.matrix(series[xts::endpoints(series, "weeks")]))
}

# The samplers' moves were developed on several of them, and the mixture's start on the first two.
real_data <- function() {
  rates <- lapply(paste0(c("CAD", "CHF", "CNY", "EUR", "GBP", "JPY"), "_USD"), dataset, "qrmdata")
  lapply(FUN = function(x) as.matrix(na.omit(x)), list(
    "USJudgeRatings" = USJudgeRatings,
    "qrmdata::ZCB_USD" = weekly_changes(dataset("ZCB_USD", "qrmdata")),
    "mtcars" = mtcars, "swiss" = swiss, "state.x77" = state.x77,
    "MASS::UScrime" = MASS::UScrime[-2], "MASS::crabs" = MASS::crabs[4:8],
    "psych::bfi" = psych::bfi[1:25],
    "BDgraph::geneExpression" = dataset("geneExpression", "BDgraph"),
    "PerformanceAnalytics::edhec" = dataset("edhec", "PerformanceAnalytics"),
    "qrmdata::DJ_const" = weekly_changes(log(dataset("DJ_const", "qrmdata"))),
    "qrmdata exchange rates" = weekly_changes(log(do.call(merge, rates)))
  ))
}
