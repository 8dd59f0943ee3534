# Shared by the vignettes. The files in results/ are written by the scripts in tools/.
knitr::opts_chunk$set(
  collapse = TRUE, comment = "#>", fig.width = 7, fig.height = 5.5, dpi = 110, out.width = "100%",
  out.extra = "style=\"border: none\""
)
options(digits = 3, width = 80, knitr.kable.NA = "")

stored <- function(name) read.csv(file.path("results", paste0(name, ".csv")))

show_table <- function(table, ...) knitr::kable(table, row.names = FALSE, ...)

as_percent <- function(x, digits = 0) sprintf("%.*f%%", digits, 100 * x)

spaced <- function(names) chartr("_", " ", names)
