#' The scores of the ranks
#'
#' The scores that [rankscore.test()] gives to the ranks 1 to `N` of a sample without ties. With
#' `score.digits = 2`, those of Capon and Klotz are Sidak's tables.
#'
#' For `"fligner"` and `"conover"`, the ranks are those of the distances from the centres.
#'
#' @param N The size of the pooled sample.
#' @param scores A name from the table in [rankscore.test()], other than `"data"` and
#'   `"brown-forsythe"`.
#' @param score.digits If given, the scores are rounded to so many decimals.
#' @return A vector of `N` scores, in the order of the ranks.
#' @references
#' Sidak, Z. (1973). Tables for two normal-scores rank tests for the two-sample scale problem.
#' *Aplikace Matematiky* 18, 346-363.
#' @seealso [critical.table()]
#' @examples
#' rankscores(15, "capon", score.digits = 2)
#' rankscores(6, "siegel-tukey")
#' @export
rankscores <- function(N, scores, score.digits = NULL) { # nolint: object_name_linter.
  require_given()
  size <- check_limit(check_count(N, "N"), "observations", "`N`")
  procedure <- linear_procedure(scores, score.digits = score.digits)
  if (uses_values(procedure)) {
    stop_input("`scores` \"", scores, "\" are values, and do not follow from the ranks.")
  }
  procedure$sign * untied_model(procedure, size)$scores
}
