now <- function() proc.time()[["elapsed"]]

format_duration <- function(seconds) {
  if (seconds < 100) {
    paste(round(seconds), "s")
  } else if (seconds < 6000) {
    paste(round(seconds / 60), "min")
  } else {
    paste(round(seconds / 3600, 1), "h")
  }
}

# One line that rewrites itself. `start` is the work that was done before it opened.
progress_bar <- function(label, total, show, start = 0) {
  opened <- now()
  drawn <- FALSE
  update <- function(done) {
    if (!show || done <= start) return(invisible())
    spent <- now() - opened
    time <- if (done < total) {
      paste(format_duration(spent * (total - done) / (done - start)), "remaining")
    } else {
      paste("done in", format_duration(spent))
    }
    bar <- strrep("=", floor(30 * done / total))
    line <- sprintf("\r%s [%-30s] %3.0f%% %-18s", label, bar, floor(100 * done / total), time)
    inform("progress", line, ending = "")
    drawn <<- TRUE
  }
  close <- function() {
    if (drawn) inform("progress")
    show <<- drawn <<- FALSE
  }
  list(update = update, close = close)
}
