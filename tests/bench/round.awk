# From the people.csv of tests/bench/generate.c, an invented round of 10,000 events in the format `hdss`: people who were
# present at the close move back in, and die, leave or are seen; some of the women give birth.
BEGIN { FS = OFS = ","; print "IndividualId,Sex,DoB,EventCode,EventDate,MotherId" }

function event(id, sex, born, code, day, mother) { if (events++ < 10000) print id, sex, born, code, day, mother }

NR > 1 && $4 == "" && $6 == "2020-12-31" && NR % 3 == 0 && events < 10000 {
    event($1, $2, $3, "IMG", sprintf("2021-01-%02d", 1 + NR % 28))
    if ($2 == "female" && $3 > "1985" && $3 < "2000") event("baby" $1, "male", "2021-11-15", "BTH", "2021-11-15", $1)
    event($1, $2, $3, NR % 50 == 0 ? "DTH" : NR % 10 == 0 ? "OMG" : "OBS", sprintf("2021-12-%02d", 1 + NR % 28))
}
