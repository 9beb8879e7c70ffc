# Invents the example files. From this folder:  awk -f generate.awk

# Park and Miller's generator, exact in doubles, so that every awk gives the same files.
function uniform() { seed = seed * 16807 % 2147483647; return seed / 2147483647 }
function about(value, spread) { return value * exp(spread * (2 * uniform() - 1)) }
function binomial(trials, p,    count) { for (count = 0; trials-- > 0;) count += uniform() < p; return count }
function poisson(mean,    count) { for (count = 0; (mean += log(uniform())) > 0;) count++; return count }

function width(x) { return x == 0 ? 1 : x == 1 ? 4 : 5 }
function label(x) { return x == 0 ? 0 : x == 85 ? "85+" : x "-" (x + width(x) - 1) }

# The Heligman-Pollard curve, and the death rate that goes with it.
function dying(x,    at) {
    at = x ? x : 0.00001
    return A ^ ((at + B) ^ C) + D * exp(-E * log(at / F) ^ 2) + G * H ^ at / (1 + G * H ^ at)
}
function rate(x,    q) { q = dying(x); return q / (width(x) - (width(x) - (x == 0 ? 0.3 : x == 1 ? 1.4 : 2.5)) * q) }

# Each sex's deaths and person-years, in a population that grows by 2% a year.
function population(file, keys, births,    male, x, alive, years, hump, old) {
    hump = D; old = G
    for (male = 0; male <= 1; male++) {
        F = male ? 42 : 35; D = hump * (male ? 1.1 : 1); G = old * (male ? 1.4 : 1); alive = births
        for (x = 0; x <= 85; x += width(x)) {
            years = (x == 85 ? 1 : dying(x)) * alive / rate(x) * exp(-0.02 * x)
            printf "%s%s,%s,%d,%.1f\n", keys, male ? "male" : "female", label(x), poisson(years * rate(x)), years >file
            alive *= 1 - dying(x)
        }
    }
}

BEGIN {
    seed = 20240229
    A = 0.04; B = 0.8; C = 0.2; D = 0.1; E = 4; F = 40; G = 0.001; H = 1.085
    print "age,at_risk,deaths" >"counts.csv"
    for (alive = 2000; age <= 95; age += width(age)) {
        printf "%d,%d,%d\n", age, alive, dead = binomial(alive, dying(age)) >"counts.csv"
        alive -= dead
    }
    print "sex,age,deaths,person_years" >"deaths.csv"
    population("deaths.csv", "", 4000)

    print "site,sex,age,deaths,person_years" >"sites.csv"
    for (site = 1; site <= 24; site++) {
        kind = int((site - 1) / 8) + 1
        A = about(kind == 1 ? 0.05 : kind == 2 ? 0.09 : 0.02, 0.25); C = about(kind == 2 ? 0.13 : 0.2, 0.05)
        D = about(kind == 1 ? 0.11 : kind == 2 ? 0.015 : 0.005, 0.25); G = about(0.001, 0.15)
        population("sites.csv", sprintf("S%02d,", site), 20000)
    }
}
