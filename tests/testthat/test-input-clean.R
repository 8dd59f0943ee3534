x <- round(toy_data(30, 3), 2)
lines <- c("x1,x2,x3", apply(x, 1, paste, collapse = ","))
fitted_values <- function(table, ...) fitted_rows(suppressMessages(quick_fit(table, ...)))
readers <- list(csv, function(text) read.csv(text = text, stringsAsFactors = TRUE))
if (requireNamespace("data.table", quietly = TRUE)) {
  readers <- c(readers, function(text) data.table::fread(text = text))
}

test_that("markers and blanks are missing cells", {
  for (read in readers) {
    for (marker in c("", " ", "n/a", ".", "#N/A", "NULL")) {
      text <- replace(lines, 3, paste(x[2, 1], marker, x[2, 3], sep = ","))
      expect_identical(fitted_values(read(text)), replace(x, 32, NA))
    }
  }
  expect_message(
    quick_fit(data.frame(x, y = c("n/a", sin(2:30)))), class = "shrinkgraph_missing_message"
  )
  yes <- replace(ifelse(x[, 1] > 0, "Yes", "None"), 3:4, c("", "."))
  expect_identical(which(is.na(fitted_values(data.frame(x, yes), ordinal = "yes")[, 4])), 3:4)
  expect_error(
    quick_fit(x, covariates = c("n/a", sin(2:30))), "missing.*row 1",
    class = "shrinkgraph_covariate_error"
  )
  fit <- quick_fit(x)
  expect_identical(
    suppressMessages(predict(fit, data.frame(x1 = c("1", "n/a"), x2 = 0, x3 = 0))),
    predict(fit, cbind(x1 = c(1, NA), x2 = 0, x3 = 0))
  )
})

test_that("a trailing comma, labels and further dates are left out, and items stay", {
  for (read in readers) expect_identical(fitted_values(read(paste0(lines, ","))), x)
  shifted <- csv(c("id,x1,x2", paste0(1:30, ",", x[, 1], ",", x[, 2], ",")))
  expect_error(quick_fit(shifted), "end in a comma", class = "shrinkgraph_column_error")
  labels <- data.frame(
    name = paste0("p", 1:30), email = paste0(1:30, "@example.org"),
    first_name = rep(letters[1:10], 3),
    start = as.Date("2020-01-01") + 1:30, end = format(as.Date("2021-01-01") + 1:30)
  )
  expect_equal(fitted_values(cbind(labels, x)), x, ignore_attr = TRUE)
  items <- setNames(data.frame(1 + round(abs(x))), c("ID_1", "id_a", "id_b"))
  expect_identical(colnames(fitted_values(cbind(id = 1:30, items), ordinal = TRUE)), names(items))
})

test_that("extra header rows and titles are skipped, whatever read the file", {
  ids <- paste0('"{""ImportId"":""QID', 1:3, '""}"', collapse = ",")
  exports <- list(
    append(lines, c("How calm?,How tired?,How busy?", ids), 1), append(lines, "cm,kg,s", 1),
    c("Survey of 2024,,", lines), c("Survey of 2024,,", ",,", "Wave 2,,", lines)
  )
  for (text in exports) {
    for (read in readers) expect_identical(fitted_values(read(text)), x)
    skip_if_not_installed("readr")
    expect_identical(
      fitted_values(suppressMessages(readr::read_csv(I(text), show_col_types = FALSE))), x
    )
  }
  expect_message(
    quick_fit(csv(exports[[1]])), "2 extra header rows", class = "shrinkgraph_left_out_message"
  )
  words <- c(
    "a,b", "Calm?,Tired?", ids,
    paste(c("Yes", "No")[1 + (x[, 1] > 0)], c("Yes", "No")[1 + (x[, 2] > 0)], sep = ",")
  )
  words[3] <- sub(",[^,]*$", "", ids)
  expect_identical(dim(fitted_values(csv(words), ordinal = TRUE)), c(30L, 2L))
  expect_error(
    quick_fit(data.frame(`Survey of 2024` = lines)), "title.*`skip`",
    class = "shrinkgraph_table_error"
  )
})

test_that("Unix times in seconds and milliseconds may share a column", {
  seconds <- as.numeric(three_days) * 86400
  for (name in c("timestamp", "date", "time")) {
    prices <- setNames(data.frame(seconds * c(1, 1000, 1), 10:12), c(name, "A"))
    expect_returns(as_returns(prices))
  }
})

test_that("a typographic minus stays a minus", {
  expect_identical(recover_numbers(c("\u22120.5", "1", "\u20132")), c(-0.5, 1, -2))
})
