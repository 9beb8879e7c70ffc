# The Poisson posterior of the female schedule of docs/examples/mortality/deaths.csv by random-walk Metropolis,
# whose figures model_mortality.sh expects. It takes about a minute:  Rscript tests/mortality/posterior.R
set.seed(1)
data <- subset(read.csv("docs/examples/mortality/deaths.csv"), sex == "female")[1:18, ]
x <- c(1e-5, 1, seq(5, 95, 5))
n <- c(1, 4, rep(5, 19))
a <- c(0.3, 1.4, rep(2.5, 19))
low <- c(0, 0, 0, 0, 0, 15, 0, 1)
high <- c(0.25, 1, 1, 0.25, 20, 55, 0.01, 1.5)
curve <- function(z) {
  p <- low + (high - low) * plogis(z)
  pmin(p[1]^((x + p[2])^p[3]) + p[4] * exp(-p[5] * log(x / p[6])^2) + plogis(log(p[7]) + x * log(p[8])), 1 - 1e-6)
}
expected <- function(z) { q <- curve(z); (q / (n - (n - a) * q))[1:18] * data$person_years }
height <- function(z) sum(dpois(data$deaths, expected(z), log = TRUE), dlogis(z, log = TRUE))
e0 <- function(q) { l <- cumprod(c(1, 1 - q)); sum(l[-22] * (n - (n - a) * q)) + 2.5 * l[22] }

mode <- optim(c(-2, 1, -1, 0, -1, 0, -2, -1.5), height, method = "BFGS", control = list(fnscale = -1), hessian = TRUE)
step <- 0.7 * t(chol(solve(-mode$hessian)))
z <- mode$par
here <- height(z)
kept <- t(replicate(50000, {
  for (i in 1:20) {
    proposal <- z + drop(step %*% rnorm(8))
    there <- height(proposal)
    if (log(runif(1)) < there - here) { z <<- proposal; here <<- there }
  }
  z
}))
simulated <- apply(kept, 1, function(z) rpois(18, expected(z)))
m0 <- simulated[1, ] / data$person_years[1]
values <- cbind(t(low + (high - low) * t(plogis(kept))), apply(kept, 1, function(z) e0(curve(z))), m0 / (1 + 0.7 * m0))
colnames(values) <- c(LETTERS[1:8], "e0", "predictive_q0")
print(signif(t(apply(values, 2, quantile, c(0.5, 0.025, 0.975))), 4))
print(sapply(c(0.5, 0.8, 0.9, 0.95, 0.99), function(level) {
  limits <- apply(simulated, 1, quantile, (1 + c(-level, level)) / 2)
  sum(data$deaths >= limits[1, ] & data$deaths <= limits[2, ])
}))
