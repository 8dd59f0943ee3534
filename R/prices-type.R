# Nothing in their values tells log returns from simple ones, and an attribute would be lost with
# the first subset. So some values of the log returns that were made in this session are kept, by
# which any part of them is known again. That serves only to refuse them, and changes no result.

log_returns <- new.env()

remember_type <- function(returns, type) {
  values <- if (type == "log") returns[which(returns != 0)]
  if (length(values) > 0) {
    some <- values[seq(1, length(values), length.out = min(length(values), 5000))]
    log_returns$values <- utils::head(union(some, log_returns$values), 1e5)
  }
  returns
}

refuse_log_returns <- function(returns) {
  if (sum(log_returns$values %in% returns) < 3) return(invisible())
  abort(
    "units", "`returns` holds log returns from as_returns(), which do not add up across assets as ",
    "simple ones do. Set `type = \"log\"`."
  )
}
