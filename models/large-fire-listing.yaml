name: large-fire-listing
shipped:
  - incidents/wfigs.csv.gz
  - listings/2022.csv.gz
  - listings/2023.csv.gz
  - listings/2024.csv.gz
  - listings/2025.csv.gz

card:
  about: >
    The chance that a listed wildfire reaches 1,000 acres, from its listing and its place alone. The model large-fire
    holds a copy: it takes this chance as one feature, and forecasts from it alone while no satellite reports. **This is
    no life-safety system.** Do not use it to protect life or property.
  data: >
    Each listing of a wildfire under 1,000 acres is an example twice: as it is, and without cause, landowner and
    personnel, so that the model can do without those. Of the listings under 5 acres that came to nothing, one in eight
    stands for all. The history of places is that of the shipped large-fire.
  credit: >
    NIFC WFIGS, recorded by githamm/wildfire-data; NASA FIRMS and MCD12C1; NOAA; Karen C. Short, USDA Forest Service,
    RDS-2013-0009.
  limits:
    - A fire whose first listed size is 1,000 acres cannot be forecast from its listing. Grass fires in winter and spring often are.
    - The feed was read about hourly. Live, it is read every few minutes.
    - It knows no weather and no fuel moisture.
    - The rows under Results are examples, unweighted, so they hold too few small calls.

input:
  builder: large-fire-listing
  options:
    # Features, learner and threshold were chosen on 2022 to 2024 alone.
    judgedWith: { threshold: 0.45 }
    # `split.testFrom` must be the first of these days.
    judgedOn:
      - { from: '2025-01-01', to: '2025-02-28' }
      - { from: '2025-03-01', to: '2025-05-31' }
      - { from: '2025-06-01', to: '2025-08-31' }
      - { from: '2025-09-01', to: '2025-12-31' }

# Each constant is the value below which differences stop mattering.
derive:
  acres: log1p(listed_acres / 5)
  nearly_large: min(max(listed_acres, 500), 1000) / 500
  no_size: listed_acres == 0
  # A round size is a guess at a fire that is running. One with decimals has been walked or mapped.
  guessed: listed_acres >= 50 && listed_acres % 50 == 0
  measured: listed_acres % 1 > 0
  growth: log1p(acres_per_hour / 5)
  contained: containment / 100
  age: log1p(min(age_hours, 1000) / 6)
  same_size: log1p(same_size_hours / 12)
  crew: log1p(personnel / 10)
  wildfire_season: log(large_fires_in_season + 0.01)
  burning_season: log(fires_seen_in_season + 0.3)
  burning_land: log(fires_seen_nearby + 0.3)
  relief: log1p(relief_m / 50)
  # Forest stands in for the landowner where none is stated.
  unowned_forest: (1 - owner_stated) * forest

label: { column: large, classes: [0, 1] }
features:
  [
    acres,
    nearly_large,
    no_size,
    guessed,
    measured,
    growth,
    contained,
    containment_stated,
    age,
    same_size,
    crew,
    natural,
    human,
    owner_stated,
    public_wildland,
    unowned_forest,
    wildfire_season,
    burning_season,
    burning_land,
    relief,
    alaska,
    forest,
    urban,
  ]
monotone: { acres: 1, nearly_large: 1, growth: 1, contained: -1, same_size: -1, wildfire_season: 1 }
weight: weight

split: { time: at, testFrom: '2025-01-01', group: [incident_id] }
learner: { kind: logistic, l2: 1 }
refit: true
