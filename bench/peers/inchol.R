# Prints the milliseconds that kernlab's inchol takes. Usage: inchol.R path rows cols bandwidth rank
suppressMessages(library(kernlab))
arguments <- commandArgs(trailingOnly = TRUE)
sizes <- as.numeric(arguments[-1])
x <- matrix(readBin(arguments[1], "double", sizes[1] * sizes[2]), ncol = sizes[2], byrow = TRUE)
seconds <- system.time(
  factor <- inchol(x, kernel = "rbfdot", kpar = list(sigma = 0.5 / sizes[3]^2), tol = 1e-14, maxiter = sizes[4])
)
stopifnot(ncol(factor) == sizes[4])
cat(1000 * seconds[["elapsed"]])
