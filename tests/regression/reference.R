# Regenerates eha.txt and invented.txt, the values from R with which the tests compare spehr. From the checkout:
#
#     Rscript tests/regression/reference.R ../shared/data/real
#
# Each case is a line "> ARGUMENTS of spehr estimate", and then the table that R gives for them.
suppressMessages({
    library(survival)
    library(nnet)
})
real <- commandArgs(trailingOnly = TRUE)[1]
here <- "tests/regression"

start <- function(name) {
    out <<- file.path(here, name)
    cat(sprintf("# Written by reference.R with R %s, survival %s and nnet %s.\n", getRversion(),
                packageVersion("survival"), packageVersion("nnet")), file = out)
}
case <- function(arguments, table) {
    numeric <- vapply(table, is.numeric, TRUE)
    table[numeric] <- lapply(table[numeric], signif, 11)
    cat("> ", arguments, "\n", file = out, append = TRUE, sep = "")
    suppressWarnings(write.table(table, out, append = TRUE, sep = "\t", quote = FALSE, row.names = FALSE, na = ""))
}
# Levels are in the order of an English locale, whichever this is run in.
read <- function(source) {
    data <- read.csv(source)
    for (name in names(Filter(is.character, data)))
        data[[name]] <- factor(data[[name]], unique(data[[name]][order(tolower(data[[name]]))]))
    data
}
command <- function(kind, formula, file, options = NULL) paste(c(kind, shQuote(formula), "--data", file, options), collapse = " ")
coefficients_of <- function(estimate, covariance) data.frame(term = names(estimate), estimate, std_error = sqrt(diag(covariance)))

# R stops sooner by default, and takes standard errors from the iteration before its last.
families <- list(logit = binomial(), cloglog = binomial("cloglog"), poisson = poisson())
fit_glm <- function(kind, formula, data, weights = NULL) {
    arguments <- list(as.formula(formula), families[[kind]], data, weights = weights, control = list(epsilon = 1e-11, maxit = 100))
    fit <- suppressWarnings(do.call(glm, arguments))
    for (i in 1:10) fit <- suppressWarnings(do.call(glm, c(arguments, list(etastart = predict(fit, data)))))
    fit
}
glm_case <- function(kind, formula, file, options = NULL) {
    fit <- fit_glm(kind, formula, data[[file]])
    table <- coefficients_of(coef(fit), vcov(fit))
    case(command(kind, formula, file, options), transform(table, p_value = 2 * pnorm(-abs(estimate / std_error))))
}
sandwich <- function(bread, scores, cluster) {
    sums <- rowsum(scores, cluster)
    bread %*% crossprod(sums) %*% bread * nrow(sums) / (nrow(sums) - 1)
}
robust_case <- function(kind, formula, file, options, cluster, weights = NULL) {
    fit <- fit_glm(kind, formula, data[[file]], weights)
    scores <- model.matrix(fit) * residuals(fit, "working") * weights(fit, "working")
    case(command(kind, formula, file, options), coefficients_of(coef(fit), sandwich(vcov(fit), scores, cluster)))
}
predict_case <- function(kind, formula, file, options, grid, fitted = formula) {
    fit <- fit_glm(kind, fitted, data[[file]])
    link <- predict(fit, cbind(grid, days = 1), se.fit = TRUE)
    limit <- function(sign) fit$family$linkinv(link$fit + sign * qnorm(0.975) * link$se.fit)
    case(command(kind, formula, file, options), cbind(grid, hazard = limit(0), lower = limit(-1), upper = limit(1)))
}
fit_multinom <- function(formula, data) {
    do.call(multinom, list(as.formula(formula), data, Hess = TRUE, trace = FALSE, reltol = 0, abstol = 0, maxit = 10000))
}
multinom_case <- function(formula, file) {
    fit <- fit_multinom(formula, data[[file]])
    estimate <- t(coef(fit))
    case(command("multinomial", formula, file),
         data.frame(outcome = rep(colnames(estimate), each = nrow(estimate)), term = rownames(estimate),
                    estimate = c(estimate), std_error = sqrt(diag(solve(fit$Hessian)))))
}
cox_case <- function(formula, file, options = NULL, ...) {
    fit <- do.call(coxph, list(as.formula(formula), data[[file]], control = coxph.control(eps = 1e-11), ...))
    case(command("cox", formula, file, options), coefficients_of(coef(fit), vcov(fit)))
}
curves_at <- function(formula, file, times, ...) summary(do.call(survfit, list(as.formula(formula), data[[file]], ...)), times = times)
with_times <- function(options, times) c(options, "--times", paste(times, collapse = ","))
km_case <- function(formula, file, times, options = NULL, ...) {
    case(command("kaplan-meier", formula, file, with_times(options, times)),
         with(curves_at(formula, file, times, ...), data.frame(time, events = n.event, survival = surv, std_error = std.err, lower, upper)))
}
aj_case <- function(formula, file, times, options = NULL, ...) {
    fit <- curves_at(formula, file, times, id = seq_len(nrow(data[[file]])), ...)
    case(command("aalen-johansen", formula, file, with_times(options, times)),
         data.frame(cause = rep(fit$states[-1], each = length(times)), time = times, incidence = c(fit$pstate[, -1]),
                    std_error = c(fit$std.err[, -1]), lower = c(fit$lower[, -1]), upper = c(fit$upper[, -1])))
}

start("eha.txt")
data <- lapply(c(oldmort.csv = "eha-oldmort/oldmort.csv", child.csv = "eha-child/child.csv", fert.csv = "eha-fert/fert.csv"),
               function(path) read(file.path(real, path)))
glm_case("logit", "event ~ sex * civ + ses.50 + imr.birth", "oldmort.csv")
glm_case("logit", "event ~ socBranch * sex + illeg + m.age + I(m.age^2)", "child.csv")
glm_case("logit", "event ~ cut(age, c(10, 25, 35, 55)) * ses + sqrt(prev.ivl) + parish", "fert.csv")
glm_case("cloglog", "event ~ sex + region + enter + offset(log(exit - enter))", "oldmort.csv")
glm_case("poisson", "event ~ sex * region + civ + offset(log(exit - enter))", "oldmort.csv")
robust_case("logit", "event ~ sex + socBranch", "child.csv", "--cluster m.id", data$child.csv$m.id)
multinom_case("civ ~ sex + region", "oldmort.csv")
multinom_case("ses ~ I(parity > 3) + I((age - 30)/10)", "fert.csv")
cox_case("Surv(enter, exit, event) ~ sex + civ + ses.50 + imr.birth", "oldmort.csv")
cox_case("Surv(enter, exit, event) ~ sex * civ + birthdate + strata(region) + cluster(id)", "oldmort.csv")
cox_case("Surv(exit, event) ~ sex + socBranch + illeg + m.age", "child.csv")
cox_case("Surv(next.ivl, event) ~ age + prev.ivl + ses + strata(parish) + cluster(id)", "fert.csv")
km_case("Surv(enter, exit, event) ~ 1", "child.csv", c(1, 5, 15))
km_case("Surv(enter, exit, event) ~ sex", "oldmort.csv", c(65, 70, 80, 90), "--limits log-log", conf.type = "log-log")
aj_case("Surv(enter, exit, factor(event * (1 + (civ == \"married\")))) ~ 1", "oldmort.csv", c(65, 70, 80, 90))

start("invented.txt")
spells <- read(pipe(paste("awk -f", file.path(here, "invented.awk"))))
spells$cause <- relevel(spells$cause, "none")
repeated <- spells[rep(seq_len(nrow(spells)), spells$copies), ]
data <- list(spells.csv = spells, counted.csv = repeated)
for (formula in c("event ~ sex * place + poor + size", "event ~ 0 + age + place:sex", "event ~ (sex + place + poor)^2 - sex:poor",
                  "event ~ sex/age + place %in% poor", "event ~ age:sex + poor:place + place - 1",
                  "event ~ relevel(place, ref = \"river\") + factor(size, levels = c(3, 1, 2))",
                  "event ~ cut(age, seq(15, 65, 10), right = FALSE) + cut(year, c(1957, 1970, 1995), include.lowest = TRUE)",
                  "births > 0 ~ sex * (year + I(year^2))", "cbind(births, 2 - births) ~ place + I(age %/% 20 == 1 | poor)",
                  "event ~ age + I(2 * age + 1) + sqrt(age) + ifelse(place %in% c(\"hill\", \"river\"), \"dry\", \"wet\")"))
    glm_case("logit", formula, "spells.csv")
glm_case("cloglog", "event ~ sex + poor + offset(log(exit - enter))", "counted.csv")
glm_case("poisson", "births ~ place * poor + offset(log(days/365.25))", "counted.csv")
fit <- fit_glm("poisson", "births ~ relevel(place, \"river\") + offset(log(days))", spells)
case("poisson 'births ~ place' --data spells.csv --exposure days --reference 'place = last'",
     transform(coefficients_of(coef(fit), vcov(fit)), term = c("(Intercept)", "placehill", "placeLake")))
robust_case("logit", "event ~ sex + age", "counted.csv", "--weights weight", seq_len(nrow(repeated)), repeated$weight)
robust_case("cloglog", "event ~ sex + age", "counted.csv", "--weights weight --cluster home", repeated$home, repeated$weight)
robust_case("poisson", "births ~ place + offset(log(days))", "spells.csv", "--cluster home", spells$home)
grid <- expand.grid(age = c(20, 40.5), sex = levels(spells$sex))[2:1]
for (kind in c("logit", "cloglog")) predict_case(kind, "event ~ sex * age", "spells.csv", "--at 'age = c(20, 40.5)'", grid)
predict_case("poisson", "births ~ place + poor + offset(log(days))", "spells.csv", "--predict",
             expand.grid(poor = c(FALSE, TRUE), place = levels(spells$place))[2:1])
predict_case("logit", "event ~ fp(age/10, c(-2, -2))", "spells.csv", "--at 'age = 15:17'", data.frame(age = 15:17),
             "event ~ I((age/10)^-2) + I((age/10)^-2 * log(age/10))")

# A fractional polynomial is the best of 36 ordinary fits.
power <- function(x, p) if (p == 0) log(x) else x^p
powers <- c(-2, -1, -0.5, 0, 0.5, 1, 2, 3)
pairs <- subset(expand.grid(a = powers, b = powers), a <= b)
fits <- Map(function(a, b) fit_glm("logit", "event ~ sex + u + v", transform(spells, u = power(exit, a), v = power(exit, b) * log(exit)^(a == b))),
            pairs$a, pairs$b)
fit <- fits[[which.max(vapply(fits, logLik, 0))]]
case("logit 'event ~ sex + fp(exit)' --data spells.csv", coefficients_of(coef(fit), vcov(fit))[-1])

# Consecutive periods, for each sex, are contrasts of the cell means.
fit <- fit_glm("logit", "event ~ 0 + cut(year, c(0, 1969, 1979, 2000)):sex + poor", transform(spells, poor = +poor))
steps <- cbind(0, diag(2) %x% diff(diag(3)))
case("logit 'event ~ sex * band(year, 1957, 1970, 1980) + poor' --data spells.csv --consecutive year",
     data.frame(sex = rep(levels(spells$sex), each = 2), year = c(1957, 1970), estimate = c(steps %*% coef(fit)),
                std_error = sqrt(diag(steps %*% vcov(fit) %*% t(steps)))))

multinom_case("births ~ place + poor", "counted.csv")
fit <- fit_multinom("births ~ place + poor", spells)
x <- model.matrix(~ place + poor, spells)
scores <- do.call(cbind, lapply(1:2, function(k) x * ((spells$births == k) - fitted(fit)[, k + 1])))
case("multinomial 'births ~ place + poor' --data spells.csv --cluster home",
     data.frame(estimate = c(t(coef(fit))), std_error = sqrt(diag(sandwich(solve(fit$Hessian), scores, spells$home)))))

# A saturated multinomial predicts each cell's proportions and mean, with their textbook errors.
cell <- function(births) {
    values <- cbind(outer(births, 0:2, "=="), births)
    data.frame(outcome = c(0:2, "mean"), hazard = colMeans(values), std_error = sqrt(colMeans(values^2) - colMeans(values)^2) / sqrt(length(births)))
}
case("multinomial 'births ~ sex' --data spells.csv --predict", do.call(rbind, tapply(spells$births, spells$sex, cell)))

# Under separation, the other coefficients are those of the rows that are not predicted perfectly.
certain <- with(spells, event == 0 & id %% 10 == 0)
flag <- "--let 'safe = event == 0 & id %% 10 == 0'"
absent <- data.frame(term = "safeTRUE", estimate = NA, std_error = NA)
for (kind in names(families)) {
    fit <- fit_glm(kind, "event ~ sex + age", spells[!certain, ])
    case(command(kind, "event ~ sex + age + safe", "spells.csv", flag), rbind(coefficients_of(coef(fit), vcov(fit)), absent))
}
fit <- coxph(Surv(enter, exit, event) ~ sex + age, spells[!certain, ], control = coxph.control(eps = 1e-11))
case(command("cox", "Surv(enter, exit, event) ~ sex + age + safe", "spells.csv", flag), rbind(coefficients_of(coef(fit), vcov(fit)), absent))

cox_case("Surv(enter, exit, event) ~ sex * poor + age + year + strata(place)", "counted.csv")
cox_case("Surv(exit, event) ~ sex + size + offset(age/100)", "spells.csv")
cox_case("Surv(enter, exit, event) ~ sex + age", "counted.csv", "--weights weight", weights = repeated$weight, id = seq_len(nrow(repeated)), robust = TRUE)
cox_case("Surv(enter, exit, event) ~ place + cluster(home)", "counted.csv", "--weights weight", weights = repeated$weight)
km_case("Surv(enter, exit, event) ~ sex + poor", "counted.csv", c(1, 4.5, 10))
km_case("Surv(exit, event) ~ 1", "spells.csv", c(1, 5, 10), "--weights weight --cluster home", weights = spells$weight, cluster = spells$home)
aj_case("Surv(enter, exit, cause) ~ 1", "counted.csv", c(1, 5, 10, 20))
aj_case("Surv(enter, exit, cause) ~ 1", "spells.csv", c(1, 5, 10), "--weights weight --limits log-log", weights = spells$weight, conf.type = "log-log")

# Rubin's rules, taking the three values of `copies` for imputed versions.
fits <- lapply(split(spells, spells$copies), function(part) fit_glm("logit", "event ~ sex + age", part))
estimates <- sapply(fits, coef)
within <- rowMeans(sapply(fits, function(fit) diag(vcov(fit))))
between <- (1 + 1 / 3) * apply(estimates, 1, var)
df <- 2 * (1 + within / between)^2
case("logit 'event ~ sex + age' --data imputed.csv",
     data.frame(estimate = rowMeans(estimates), std_error = sqrt(within + between), df,
                lower = rowMeans(estimates) - qt(0.975, df) * sqrt(within + between)))
