# Invented: the default schedules, an epidemic from 1980, and multipliers for "spehr calibrate" to find again.
start: 1980
years: 15
size: 2000
periods:
  1980:
    infection:
      female: {15: 0.012, 20: 0.02, 30: 0.012, 40: 0.005, 55: 0}
      male: {15: 0.004, 20: 0.014, 25: 0.018, 40: 0.008, 60: 0}
    multipliers: {fertility: 1.2, marriage: 0.6, infection: 2}
  1985:
    multipliers: {fertility: 0.7, marriage: 1.5, infection: 0.5}
