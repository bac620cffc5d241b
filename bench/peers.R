# Fits each row of standard input. Prints the seconds a fit, then every shape, loc and scale.
fit <- list(
  Weibull = function(x) {
    times <- c(x, rep(max(x), 10))
    model <- survival::survreg(survival::Surv(times, seq_along(times) <= length(x)) ~ 1)
    c(1 / model$scale, 0, exp(coef(model)))
  },
  GEV = function(x) {
    found <- evd::fgev(x, std.err = FALSE)$estimate
    c(-found["shape"], found["loc"], found["scale"])
  }
)[[commandArgs(TRUE)]]

rows <- as.matrix(read.table(file("stdin")))
seconds <- replicate(20, system.time(apply(rows, 1, fit), gcFirst = FALSE)["elapsed"])
cat(min(seconds) / nrow(rows), sprintf("%.17g", apply(rows, 1, fit)))
