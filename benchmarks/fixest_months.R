# The loop of monthly_peers.py, in R's fixest: Rscript fixest_months.R FOLDER MONTH...
# It reads FOLDER/rows.bin, writes FOLDER/estimates.csv, and prints the loop's seconds.
library(fixest)
setFixest_nthreads(0)
setFixest_notes(FALSE)

arguments <- commandArgs(trailingOnly = TRUE)
path <- function(name) file.path(arguments[1], name)
columns <- readLines(path("columns.txt"))
numbers <- readBin(path("rows.bin"), "double", file.size(path("rows.bin")) / 8)
by_month <- as.data.frame(matrix(numbers, ncol = length(columns), dimnames = list(NULL, columns)))
by_month <- split(by_month, by_month$t)
terms <- grep("^b?eta_", columns, value = TRUE)
mixes <- expand.grid(is_clean = 0:1, firms = 0:2, is_weighted = 0:1)

fit_month <- function(t) {
  month <- by_month[[t]]
  fit <- function(is_clean, firms, is_weighted) {
    sample <- month[month$size_rank > c(0, 0.2, 0.5)[firms + 1], ]
    formula <- reformulate(c(terms, if (is_clean) "last_return"), quote(c(ret, simple)))
    fits <- if (is_weighted) feols(formula, sample, weights = ~size) else feols(formula, sample)
    data.frame(
      t, name = terms, is_clean, firms, is_weighted, outcome = rep(0:1, each = length(terms)),
      estimate = c(coef(fits[[1]])[terms], coef(fits[[2]])[terms])
    )
  }
  do.call(rbind, Map(fit, mixes$is_clean, mixes$firms, mixes$is_weighted))
}

invisible(fit_month(arguments[2])) # A first call's set-up is not scaled up.
seconds <- system.time(found <- lapply(arguments[-1], fit_month))[["elapsed"]]
write.csv(do.call(rbind, found), path("estimates.csv"), row.names = FALSE)
cat(seconds)
