# Serves peers.py. Each request is two lines: a CSV file, and an R call on its columns.
# Each answer is one line of numbers.
suppressMessages(library(mgcv))

arima_smoother <- function(y, period) {
  fit <- if (period %in% 2:13) {
    arima(y, c(0, 1, 1), list(order = c(0, 1, 1), period = period), method = "ML")
  } else {
    arima(y, c(2, 1, 1), method = "ML")
  }
  model <- with(fit$model, makeARIMA(phi, theta, Delta)) # The fit's own state is at the end.
  KalmanSmooth(y, model)$smooth %*% model$Z
}

# Each predicts y at every x. Some values of y are missing.
PREDICTORS <- list(
  function(x, y, period) arima_smoother(y, period),
  function(x, y, period) tsSmooth(StructTS(y, "level")),
  function(x, y, period) {
    k <- min(40, sum(!is.na(y)) - 1)
    predict(gam(y ~ s(x, bs = "cr", k = k), method = "REML"), data.frame(x))
  },
  function(x, y, period) predict(smooth.spline(x[!is.na(y)], y[!is.na(y)]), x)$y,
  function(x, y, period) if (period > 1) forecast::na.interp(ts(y, frequency = period)) else NA * y,
  function(x, y, period) approx(x, y, x)$y
)

# Each predictor's mean squared error on the hidden values; NaN if it fails on any fold.
hidden_errors <- function(y, fold, period) {
  z <- (y - mean(y)) / sd(y)
  var(y) * sapply(PREDICTORS, function(predictor) {
    errors <- function(k) (predictor(seq_along(z), replace(z, fold == k, NA), period) - z)[fold == k]
    tryCatch(mean(unlist(lapply(0:4, errors))^2), error = function(error) NaN)
  })
}

# The mean width of a 95% simultaneous band, by simulation, told the weights and the correlation.
band_width <- function(y, w, rho) {
  x <- seq_along(y)
  fit <- bam(y ~ s(x, bs = "cr", k = 20), weights = w, rho = rho)
  X <- predict(fit, type = "lpmatrix")
  V <- vcov(fit, unconditional = TRUE)
  se <- sqrt(rowSums(X %*% V * X))
  set.seed(1)
  errors <- X %*% t(rmvn(1000, numeric(ncol(X)), V))
  2 * mean(se) * quantile(apply(abs(errors / se), 2, max), 0.95)
}

# The mean squared error on the rows of folds 0 to 4 of mgcv's default spline, tuned by REML.
scatter_error <- function(x, y, fold) {
  errors <- function(k) {
    fit <- gam(y ~ s(x), data = data.frame(x, y)[fold != k, ], method = "REML")
    (predict(fit, data.frame(x)) - y)[fold == k]
  }
  tryCatch(mean(unlist(lapply(0:4, errors))^2), error = function(error) NaN)
}

# The derivative of the same spline, at each x.
spline_slope <- function(x, y) {
  fit <- gam(y ~ s(x), method = "REML")
  (predict(fit, data.frame(x = x + 1e-3)) - predict(fit, data.frame(x = x - 1e-3))) / 2e-3
}

gam_seconds <- function(y) {
  x <- seq_along(y)
  k <- min(40, length(y) - 1)
  start <- Sys.time()
  predict(gam(y ~ s(x, k = k), method = "REML"), se.fit = TRUE)
  as.numeric(Sys.time() - start, units = "secs")
}

requests <- file("stdin", "r")
while (length(request <- readLines(requests, 2)) == 2) {
  answer <- suppressMessages(suppressWarnings(eval(str2lang(request[2]), read.csv(request[1]))))
  cat(sprintf("%.10g", replace(answer, is.na(answer), NaN)), "\n")
  flush(stdout())
}
