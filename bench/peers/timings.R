# Prints the milliseconds that one call takes. Usage: timings.R job path rows cols [number…]
arguments <- commandArgs(trailingOnly = TRUE)
numbers <- as.numeric(arguments[-(1:2)])
x <- matrix(readBin(arguments[2], "double", numbers[1] * numbers[2]), ncol = numbers[2], byrow = TRUE)
settings <- numbers[-(1:2)]
left <- seq_len(ncol(x) / 2)
gaussian <- list(sigma = 0.5 / settings[1]^2)

jobs <- list(
  inchol = function() {
    factor <- kernlab::inchol(x, kernel = "rbfdot", kpar = gaussian, tol = 1e-14, maxiter = settings[2])
    stopifnot(ncol(factor) == settings[2])
  },
  kcca = function() kernlab::kcca(x[, left], x[, -left], kernel = "rbfdot", kpar = gaussian, ncomps = settings[2]),
  dcov = function() energy::dcov.test(x[, left], x[, -left], R = settings[1])
)
suppressMessages(library(if (arguments[1] == "dcov") "energy" else "kernlab", character.only = TRUE))
cat(1000 * system.time(jobs[[arguments[1]]]())[["elapsed"]])
