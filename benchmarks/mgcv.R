# Serves mgcv.py. Each request is two lines: a CSV file, and an R call that fits its columns.
# Each answer is one line: the seconds taken, then the fitted means (none if the fit failed).
suppressMessages(library(mgcv))

# bam's discrete fitter can loop for ever. A fit usually takes a tenth of this limit.
means_of <- function(call, columns) {
  setTimeLimit(cpu = 20 + nrow(columns) / 1000)
  on.exit(setTimeLimit())
  as.matrix(fitted(suppressWarnings(eval(call, columns))))[, 1]
}

requests <- file("stdin", "r")
while (length(request <- readLines(requests, 2)) == 2) {
  columns <- read.csv(request[1])
  call <- str2lang(request[2])
  start <- Sys.time()
  means <- tryCatch(means_of(call, columns), error = function(error) {
    message(request[2], ": ", conditionMessage(error), "; trying again without `discrete`")
    call$discrete <- FALSE
    tryCatch(means_of(call, columns), error = function(error) message(conditionMessage(error)))
  })
  cat(sprintf("%.10g", c(as.numeric(Sys.time() - start, units = "secs"), means)), "\n")
  flush(stdout())
}
