three_days <- as.Date("2024-01-16") + 0:2

# Expects the returns of prices 10, 11, 12 and, for a second name, of 20, 21, 22.
expect_returns <- function(code, names = "A") {
  expected <- cbind(c(1 / 10, 1 / 11), c(1 / 20, 1 / 21))[, seq_along(names), drop = FALSE]
  dimnames(expected) <- list(format(three_days[-1]), names)
  testthat::expect_equal(suppressMessages(code), expected)
}

csv <- function(..., header = TRUE, check = TRUE) {
  read.csv(text = c(...), header = header, check.names = check)
}
