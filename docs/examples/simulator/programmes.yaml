# An invented study: mortality falls in 2000, and two programmes against HIV might begin in 2005.
size: 500
start: 1990
years: 25
hiv:
  seeded: 0.05
changes:
  - year: 2000
    mortality: {odds_ratio: 0.8}
scenarios:
  condoms:
    - year: 2005
      hiv: {condoms: 0.4}
      fertility: {contraception: 0.4}
  treatment:
    - year: 2005
      treatment: {uptake: 0.02}
