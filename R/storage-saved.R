#' Saved fits and checkpoints
#'
#' A fit is plain R data with a format version, and is safe for [saveRDS()]. Fits and checkpoints
#' from any release open in every later one, and an unfinished run goes on from where it was. One
#' from a newer release is refused.
#'
#' | saved by | differs in |
#' |---|---|
#' | version 0.1.0 | It may lack its rows: give them as `x`. Its checkpoints have no checksum. |
#' | up to version 0.2.0 | It keeps its level of risk unless that is far off, and is not dynamic. |
#' | up to version 0.5.0 | Its Bayes factors have a cap, and its subjects share one model. |
#'
#' A saved fit gets the current forecast from [risk_model()]. A run that goes on under another
#' version draws from the same posterior, but not the draws that the first version would have given.
#'
#' @seealso [extend_fit()], [resume_fit()]
#' @name shrinkgraph-saved
NULL
