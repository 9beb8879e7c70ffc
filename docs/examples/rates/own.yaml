# Invented, as is mortality.csv.
profile: rates
size: 1000
years: 30
mortality: mortality.csv
fertility: {15: 0.08, 20: 0.22, 25: 0.24, 30: 0.18, 35: 0.11, 40: 0.04}
periods:
  1990:
    infection:
      female: {15: 0.015, 35: 0.005, 50: 0}
      male: {20: 0.015, 40: 0.005, 55: 0}
  2000:
    multipliers: {fertility: 0.8, infection: 0.5}
