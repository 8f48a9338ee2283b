# Serves mgcv.py. Each request is two lines: a CSV file, and an R call that fits its columns.
# Each answer is one line: the seconds taken, then the fitted means (none if the fit failed).
suppressMessages(library(mgcv))
requests <- file("stdin", "r")
while (length(request <- readLines(requests, 2)) == 2) {
  columns <- read.csv(request[1])
  start <- Sys.time()
  means <- tryCatch(
    as.matrix(fitted(suppressWarnings(eval(str2lang(request[2]), columns))))[, 1],
    error = function(error) message(request[2], ": ", conditionMessage(error))
  )
  cat(sprintf("%.10g", c(as.numeric(Sys.time() - start, units = "secs"), means)), "\n")
  flush(stdout())
}
