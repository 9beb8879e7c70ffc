# The peer: reads people.csv, splits it by calendar year, and writes only the basic columns.
# Rscript person_years.R PEOPLE.csv OUT.csv
suppressMessages({
    library(data.table)
    library(Epi)
    library(popEpi)
})
files <- commandArgs(trailingOnly = TRUE)
setDTthreads(0)

people <- fread(files[1], select = c("id", "sex", "birth", "death", "entry", "exit"))
lives <- Lexis(entry = list(day = as.numeric(people$entry)), exit = list(day = as.numeric(people$exit)),
               entry.status = 0L, exit.status = as.integer(!is.na(people$death)), id = people$id,
               data = data.frame(sex = people$sex, born = year(people$birth)), notes = FALSE)
years <- min(year(people$entry)):(max(year(people$exit)) + 1L)
new_years <- as.numeric(as.IDate(paste0(years, "-01-01")))
rows <- splitMulti(lives, breaks = list(day = new_years))
invisible(rows[, year := years[findInterval(day, new_years)]])
fwrite(rows[, .(person_id = lex.id, year, sex, age = year - born, exposure_days = lex.dur, dying = lex.Xst)], files[2])
