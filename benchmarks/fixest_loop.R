# The loop of peers.py, in R's fixest: Rscript fixest_loop.R FOLDER LENGTH IS_ROBUST END...
# It reads FOLDER/rows.bin, writes FOLDER/estimates.csv, and prints the loop's seconds.
library(fixest)
setFixest_nthreads(0)
setFixest_notes(FALSE)

arguments <- commandArgs(trailingOnly = TRUE)
path <- function(name) file.path(arguments[1], name)
months <- as.integer(arguments[2])
is_robust <- as.logical(arguments[3])
ends <- as.integer(arguments[-(1:3)])

columns <- readLines(path("columns.txt"))
numbers <- readBin(path("rows.bin"), "double", file.size(path("rows.bin")) / 8)
rows <- as.data.frame(matrix(numbers, ncol = length(columns), dimnames = list(NULL, columns)))
rows[c("firm", "t")] <- lapply(rows[c("firm", "t")], as.integer)
terms <- columns[-(1:3)]
pooled_formula <- reformulate(terms, "ret")
within_formula <- as.formula(paste("ret ~", paste(terms, collapse = " + "), "| firm"))
errors <- if (is_robust) ~t else "iid"

fit_window <- function(end) {
  fit <- function(formula, after, last) {
    edges <- findInterval(c(after, last), rows$t)
    feols(formula, rows[(edges[1] + 1):edges[2], ], vcov = errors)
  }
  result <- function(estimator, estimate, std_error) {
    data.frame(t = end, estimator, name = terms, estimate = estimate[terms], std_error = std_error[terms])
  }
  pooled <- fit(pooled_formula, end - months, end)
  within <- fit(within_formula, end - months, end)
  fixef(within)
  found <- rbind(result("pooled", coef(pooled), se(pooled)), result("within", coef(within), se(within)))
  if (!is_robust) {
    return(found)
  }
  middle <- end - months %/% 2
  halves <- coef(fit(within_formula, end - months, middle)) + coef(fit(within_formula, middle, end))
  rbind(found, result("jackknife", 2 * coef(within) - halves / 2, NA * halves))
}

invisible(fit_window(ends[1])) # A first call's set-up is not scaled up.
seconds <- system.time(found <- lapply(ends, fit_window))[["elapsed"]]
write.csv(do.call(rbind, found), path("estimates.csv"), row.names = FALSE)
cat(seconds)
