# Whether a user's fit is multilevel. Its refits keep what is settled here.

# With fewer subjects than this, the model is multilevel only if that is asked for.
fewest_people <- 5

# A sweep takes a time in proportion to subjects x (variables x lags)^3, and cannot be interrupted.
most_own_work <- 2e8

choose_multilevel <- function(data, settings) {
  wanted <- settings$multilevel
  if (settings$chooses_multilevel) {
    wanted <- lag_count(data) > 0 && subject_count(data) >= fewest_people
  }
  if (!wanted) return(FALSE)
  check_has_people(data, fewest = 2)
  width <- length(data$names) * max(1, lag_count(data))
  obstacles <- c(
    if (is_heavy_tailed(settings)) "Student-t rows",
    if (any(is_ordinal(data))) "ordinal columns",
    if (subject_count(data) * width^3 > most_own_work) "so many subjects, variables and lags"
  )
  if (length(obstacles) == 0) return(TRUE)
  warn(
    "multilevel", "The multilevel model does not take ", obstacles[1], ", so all subjects share ",
    "one model here. If they differ, its intervals are too narrow and it finds false edges. Set ",
    "`multilevel = FALSE` to accept that."
  )
  FALSE
}

check_has_people <- function(data, fewest) {
  if (subject_count(data) >= fewest) return(invisible())
  abort("series", "`multilevel = TRUE` needs a `subject` with at least 2 subjects.")
}

note_still_columns <- function(fit) {
  still <- own_variation(fit$data)$is_still
  if (!any(still)) return(invisible())
  inform(
    "still", "There is next to no variation in ", name_columns(fit$data$names[colSums(still) > 0]),
    " for ", counted(sum(rowSums(still) > 0), "subject"), ": ",
    enumerate(quoted(levels(fit$data$series$subject)[rowSums(still) > 0])),
    ". For them it counts as linked to nothing."
  )
}
