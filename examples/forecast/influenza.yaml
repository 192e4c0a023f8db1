# Weekly hospital admissions with influenza in the 53 locations of the CDC's FluSight challenge, forecast by a particle filter.
#
# The observations in admissions.csv are SIMULATED, from a calmer version of this model. The real ones are target-data/target-hospital-admissions.csv
# in the FluSight forecast hub, github.com/cdcepi/FluSight-forecast-hub, and its tasks are in hub-config/tasks.json there.
# The populations in locations.csv are estimates of the US Census Bureau, rounded to thousands.
#
# Each location has an SIRS epidemic, whose transmission and risk of admission drift. The filter learns these for each location.
# The parameters are round values that forecast well in all three seasons from 2022-23 to 2024-25. They are not measurements.
name: influenza
model:
  strata:
    # The nation, US, is filtered from its own reports like a state, so its forecast is not the sum of theirs.
    location: {file: locations.csv, column: location}
  compartments:
    S[location]: N[location]
    I[location]: 0
    # These people are no longer infectious, but may yet be admitted, so admissions follow infections by about a week.
    W[location]: 0
    R[location]: 0
    # A filter learns states and not parameters, so whatever differs between places and seasons is a compartment that drifts.
    # The trend is added to the logarithm of transmission, and the severity to that of the risk of admission.
    trend[location]: 0
    severity[location]: 0
    # This is close to a fresh standard normal number each week. Its two tails mark the rare weeks in which reporting goes wrong.
    luck[location]: 0
  parameters:
    N[location]: {file: locations.csv, by: location, value: population}
    # The forecast is made for this Saturday, from reports up to the Saturday before.
    reference_date: 2026-01-17

    infectious_days: 3
    waiting_days: 4
    # The logarithm of the reproduction number is small, because S holds only those whom this season's strains can infect.
    base: 0.12
    # Cold, dry air and life indoors raise it by this much at the new year, and it is as much lower in summer.
    winter: 0.07
    # School holidays lower it by this much, so growth in December does not carry on into January.
    holiday_cut: 0.15
    # Gatherings at the same time bring the virus to older people, which raises the logarithm of the risk of admission.
    gatherings: 0.25
    # This share of infections is admitted. It says how many susceptibles a wave has used up, and so when the wave turns.
    # The forecasts are more sensitive to it than to any other value: it is too high for a mild season and too low for a severe one.
    admitted: 0.003
    # Protection is short, because it also stands for the types and strains that follow each other within a season.
    immune_days: 150
    # This share of contacts is with the rest of the country, so a state that lags behind tends to catch up.
    mixing: 0.05
    # Travellers add this prevalence, and there are this many admissions a week per 100,000 in any case, so no series dies out.
    imported: 2e-6
    background: 0.05

    # The drifts have these standard deviations over one day. They fade over these numbers of days, which damps growth.
    trend_sd: 0.03
    trend_days: 40
    severity_sd: 0.06
    severity_days: 180
    # This multiplies both standard deviations in one location.
    roughness[location]: 1
    # The states share strains and weather, so each trend is drawn to the mean trend over this many days.
    sharing_days: 50

    # Counts scatter by 1 / sqrt(size), or 10%, which matters in large states. Poisson noise is added, which matters in small ones.
    size: 100
    # Some hospitals report late, so the newest week and the one before it hold these shares of their final counts.
    newest_share: 0.94
    previous_share: 0.98
  define:
    # This counts the days from the nearest new year, in any season.
    day: mod(t - 2024-01-01 + 182, 365.25) - 182
    # Contacts are low from about 23 December until schools have been back for a few days.
    holiday: -9 <= day < 9
    season: base + winter * cos(2 * pi * day / 365.25) - holiday_cut * holiday
    locations: sum(other in location, 1)
    mean_trend: sum(trend) / locations
    mean_prevalence: sum(other in location, I[other] / N[other]) / locations
    transmission[location]: exp(season + trend[location]) / infectious_days
    exposure[location]: (1 - mixing) * I[location] / N[location] + mixing * mean_prevalence + imported
    risk[location]: admitted * exp(severity[location] + gatherings * exp(-(day / 7)^2 / 2))
    newest: t > reference_date - 14
    complete: if(newest, newest_share, if(t > reference_date - 21, previous_share, 1))
    # About 2% of reports are far off, and 7% of the newest. Allowing for that keeps one bad report from turning a forecast.
    faulty[location]: luck[location] < if(newest, -1.5, -2)
    # About as rarely, the counts move to a new level and stay there, as when hospitals start or stop reporting.
    shifting[location]: luck[location] > 2
  flows:
    infection[location]: S[location] -> I[location] @ transmission[location] * exposure[location] * S[location]
    progression[location]: I[location] -> W[location] @ I[location] / infectious_days
    recovery[location]: W[location] -> R[location] @ W[location] / waiting_days
    admission[location]: W[location] -> R[location] @ risk[location] * W[location] / waiting_days + background * N[location] / 1e5 / 7
    waning[location]: R[location] -> S[location] @ R[location] / immune_days
  equations:
    trend[location]: -trend[location] / trend_days + (mean_trend - trend[location]) / sharing_days
    severity[location]: -severity[location] / severity_days
    luck[location]: -luck[location] / 4
  noise:
    # The large noise of the first day spreads the particles over the unknown starting values.
    trend[location]: if(t < 1, 0.1, trend_sd * roughness[location])
    severity[location]: if(t < 1, 0.3, severity_sd * roughness[location] * if(shifting[location], 4, 1))
    # With steps of one day, 0.66 keeps the standard deviation at 1.
    luck[location]: if(t < 1, 1, 0.66)
  events:
    # The run may start in any month, so the first prevalence ranges over several powers of ten.
    - at: 1
      set:
        I[location]: 1e-4 * N[location] * exp(1.5 * luck[location])
        W[location]: 1e-4 * N[location] * exp(1.5 * luck[location])

# The nation averages over many local outbreaks, so it drifts less than a state.
set:
  roughness[US]: 0.5

# Infections are so many that their own chance variation is small beside the drifts.
engine: sde
sde: {step: 1, demographic: false}

observe:
  # The data are the counts as they are known on the reference date. A faulty count of the newest week is usually too low.
  reported[location]: >-
    negative_binomial(complete * if(newest and faulty[location], 0.7, 1) * incidence(admission[location]),
    if(faulty[location], 1.5, size))
  # The target is the count as it will finally stand. It has no data, so it is only drawn.
  admissions[location]: negative_binomial(incidence(admission[location]), size)
data: {file: admissions.csv, time: date, by: location, over: 7, columns: {reported: value}}

# The locations are only weakly joined, so each is resampled by itself. The members come from four filters.
filter: {particles: 5000, paths: 500, blocks: location}
members: 2000

time: {start: 2025-08-23, end: 2026-02-07, every: 7}
outputs: []
quantiles: [0.025, 0.25, 0.5, 0.75, 0.975]

# Half a year of history covers the season so far, which the filter needs to know how many susceptibles are left.
forecast: {history: 182, lag: 7}
hub: {model: horde-sirs, targets: {wk inc flu hosp: admissions}}
