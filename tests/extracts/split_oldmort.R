# Stops unless spehr's episodes of oldmort, split at ages and by civil status, are those of survival::survSplit.
# Rscript split_oldmort.R OLDMORT.csv EPISODES.csv
library(survival)
files <- commandArgs(trailingOnly = TRUE)
given <- read.csv(files[1])
ours <- read.csv(files[2])
cuts <- seq(65, 95, 5)
theirs <- survSplit(Surv(enter, exit, event) ~ id + sex + civ, given, cut = cuts, episode = "band")
theirs$age_group <- c(0, cuts)[theirs$band]
ours$id <- as.numeric(ours$source_id)

# Rounding to a day moves an age by half a day at most. A birthday lies up to three quarters of a day from its
# multiple of 365.25, and a day further in a life that spans 1800, which had no leap day.
slack <- (0.5 + 0.75 + 1) / 365.25

# The source starts a new row wherever any covariate changes, so pieces are compared by person, band and status.
pieces <- function(rows) {
    key <- paste(rows$id, rows$age_group, rows$civ)
    data.frame(key = sort(unique(key)), enter = tapply(rows$enter, key, min), exit = tapply(rows$exit, key, max),
               years = tapply(rows$exit - rows$enter, key, sum), event = tapply(rows$event, key, sum))
}
both <- merge(pieces(theirs), pieces(ours), by = "key", all = TRUE)
lone <- is.na(both$years.x) | is.na(both$years.y)
paired <- both[!lone, ]
on_a_cut <- given$id[given$event & apply(abs(outer(given$exit, cuts, "-")) < slack, 1, any)]
moved <- paired$event.x != paired$event.y

cox <- function(rows) coef(coxph(Surv(enter, exit, event) ~ sex + civ, rows))
cat(sprintf("%d pieces agree within %.2f days; %d slivers are in one file only; %d deaths move; Cox differs by %.1e\n",
            nrow(paired), 365.25 * max(abs(paired$enter.x - paired$enter.y), abs(paired$exit.x - paired$exit.y)),
            sum(lone), sum(moved), max(abs(cox(ours) - cox(theirs)))))
stopifnot(
    all(ours$exit > ours$enter),
    sum(ours$event) == sum(theirs$event),
    all(pmax(both$years.x, both$years.y, na.rm = TRUE)[lone] < slack),
    all(abs(paired$enter.x - paired$enter.y) < slack),
    all(abs(paired$exit.x - paired$exit.y) < slack),
    all(as.numeric(sub(" .*", "", paired$key[moved])) %in% on_a_cut),
    # A hundredth of the smallest standard error.
    all(abs(cox(ours) - cox(theirs)) < 5e-4)
)
