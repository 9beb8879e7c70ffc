# The peer for regressions. Writes the coefficients, and prints the seconds that the fit alone takes, with the data
# already in memory: Rscript regression.R glm|collapsed|coxph FORMULA DATA.csv OUT.csv
suppressMessages({
    library(data.table)
    library(survival)
})
given <- commandArgs(trailingOnly = TRUE)
formula <- as.formula(given[2])
rows <- fread(given[3], stringsAsFactors = TRUE)
if (given[1] == "collapsed") rows <- rows[, .(frequency = .N), by = c(all.vars(formula))]

seconds <- system.time(fit <- switch(given[1],
    glm = glm(formula, binomial, rows),
    collapsed = glm(formula, binomial, rows, weights = frequency),
    coxph = coxph(formula, rows)
))[["elapsed"]]
fwrite(data.table(term = names(coef(fit)), estimate = coef(fit)), given[4])
cat(seconds, "\n")
