# Prints the reference values of tests/scenarios/estimate_survey.sh, by R's survey package.
# Usage: Rscript dhs_reference.R FOLDER, which holds women.csv and births.csv of the DHS model data.
suppressMessages(library(survey))
options(survey.lonely.psu = "adjust")
folder <- commandArgs(TRUE)[1]
women <- read.csv(file.path(folder, "women.csv"))
born <- as.matrix(women[grep("^b3_", names(women))])
ages <- seq(15, 45, 5)
for (age in ages) {
  from <- pmax(women$v011 + 12 * age, women$v008 - 36)
  to <- pmin(women$v011 + 12 * (age + 5), women$v008)
  women[[paste0("years", age)]] <- pmax(0, to - from) / 12
  women[[paste0("births", age)]] <- rowSums(born >= from & born < to, na.rm = TRUE)
}
design <- svydesign(~v021, strata = ~v022, weights = ~ I(v005 / 1e6), data = women)
totals <- svytotal(reformulate(c(paste0("births", ages), paste0("years", ages))), design)
total <- svycontrast(totals, str2lang(paste0("5 * births", ages, " / years", ages, collapse = " + ")))
variance <- SE(total)^2
tail <- pnorm(qt(0.025, degf(design)))
cat("total fertility", format(coef(total), digits = 10), "lower limit",
    format(qgamma(tail, coef(total)^2 / variance, coef(total) / variance), digits = 10), "\n")
