shipped: [season-2026/polar.csv.gz, season-2026/goes.csv.gz, season-2026/listings.csv.gz]

card:
  about: >
    The chance that VIIRS sees fire within 1 km of a place near a burning wildfire in the next 24 hours. **It is
    learned from past fires, has no wind in it, and is no evacuation map.** Do not use it to protect life or property.
  data: >
    A row is a place within 15 km of a wildfire's heat, at one of four hours of a day, in a replay through the real
    stages. It holds only what had arrived by then. Most places that stayed cold are left out, and the rest weigh more.
    The shipped model saw 2026-06-09 to 07-23.
  credit: >
    NASA FIRMS, NOAA and NIFC WFIGS, recorded by Deasus (firestorm-firms-data, firestorm-goes-fire-data) and
    githamm/wildfire-data.
  limits:
    - About a quarter of new burning falls outside the zones, and half in a week when quiet fires begin to run.
    - It knows no weather, fuel, slope, water or fire line. Its zones lean east, as that summer's fires did.
    - It saw six weeks of one summer, in which a few dozen fires did most of the burning.
    - >
      The recorded GOES rows are thinner than the live feed. So GOES counts once for each hour and square of 0.03°,
      with the power of a mean pixel, however many scans, pixels and satellites saw it. No denser feed was at hand to
      measure what difference is left.
    - Without GOES, or under cloud, a fire looks calmer than it is, and its zones are too small.
    - The recording lacks the afternoon passes of many July days, and of nearly all the last block. Less is seen to burn then.
    - The rows under Results, Classes and Calibration are the sample, unweighted. Judge it by the zones.

input:
  builder: outlook
  options:
    # The first days of the blocks on which features and learner were chosen. `split.testFrom` begins the last one.
    blocks: ['2026-06-09', '2026-06-22', '2026-06-27', '2026-07-02', '2026-07-08']

derive:
  # To polar heat of the last 24 hours, or GOES's of the last 12, which is placed less well.
  distance: log1p(min(km_to_day, km_to_goes_12h + 0.5))
  # To the latest round of polar passes that saw it, and to what GOES has just seen.
  latest: log1p(km_to_latest)
  running: log1p(km_to_goes_4h)
  # Polar pixels within about 1 and 2.5 km, and the root of GOES's power within about 4.5. Older heat counts less.
  close: log1p(heat_close)
  around: log1p(heat_around)
  power: log1p(goes_around)
  age: log1p(min(age_days, 30))
  contained: containment / 100
  # Every fire is lively at six in the evening, so GOES says less then. At noon the day's run is just ahead.
  evening: (1 + cos((solar_hour - 18) * 0.2618)) / 2
  noon: max(0, -cos(solar_hour * 0.2618))
  evening_power: evening * power
  evening_distance: evening * distance
  # Whether burned ground goes on burning is another question, with terms of its own.
  inside: min(1, 2 * max(0, 1 - km_to_burned))
  inside_age: inside * age
  inside_power: inside * power
  inside_close: inside * close
  # Planned burns, and heat that no agency lists, mostly end within the day.
  other: 1 - is_listed_wildfire
  other_distance: other * distance
  other_around: other * around
  other_inside: other * inside
  other_age: other * age
  # New ground matters most. A day without its afternoon passes shows too little of it.
  weight: 'stands_for * (is_unburned ? 1 : 0.1) * (day_pass_share < 0.1 ? 0.5 : 1) * (other ? 0.5 : 1)'

label: { column: burns, classes: [0, 1] }
features:
  - { columns: [distance, latest, running, close, around, power, eastward, age, contained] }
  - { columns: ['evening*', noon, 'inside*', 'other*'] }
monotone: { distance: -1, latest: -1, running: -1, close: 1, around: 1, power: 1, age: -1, contained: -1 }
weight: weight

# Boosted trees, on 16 or on 47 features, did worse on the earlier blocks.
learner: { kind: logistic, l2: 10 }
split: { time: day, testFrom: '2026-07-14', gapDays: 1 }
refit: true
