name: large-fire
shipped:
  - incidents/wfigs.csv.gz
  - fpa-fod/fod_1992_2015_over500ac.csv.gz
  - season-2026/polar.csv.gz
  - season-2026/goes.csv.gz
  - season-2026/listings.csv.gz
  - season-2022/hms.csv.gz
  - season-2022/incidents.csv.gz
  - season-2022/unsure-inciweb.csv.gz
  - season-2022/unsure-outlined.csv.gz
  - firms

card:
  about: >
    The chance that a fire or a listed incident is a wildfire that reaches 1,000 acres, from what satellites have
    shown of it so far, what its listing says, and what usually burns at that place and time of year. **This is no
    life-safety system.** Do not use it to protect life or property.
  data: >
    Examples come from replaying the real stages, so each holds only what had arrived by then. A fire or incident
    gives one an hour, and is large if it matches a wildfire of 1,000 acres. The days with listings are replayed with
    them and without, and with polar rows alone and GOES alone. The history of places comes from FPA FOD (1992 to
    2015) and from MODIS before the first example. The listing counts through the chance that the model
    large-fire-listing gives it, which has learned from 2022 to 2025.
  credit: >
    NASA FIRMS and MCD12C1; NOAA; NIFC WFIGS, InciWeb and ICS-209; Karen C. Short, USDA Forest Service, RDS-2013-0009.
    The 2026 feeds were recorded by Deasus/firestorm-firms-data and Deasus/firestorm-goes-fire-data, WFIGS by
    githamm/wildfire-data, and HMS by datadesk/noaa-wildfires.
  limits:
    - Cloud and smoke hide fires, and a grass fire can burn out between two passes.
    - The alert figures rest on few fires, so each share is uncertain by ten points or more either way.
    - How much a listing counts beside heat is learned from June and July 2026 alone, from listings that were read every 2.4 hours and have no cause, landowner or personnel.
    - >-
      The GOES rows of 2026 were recorded without cloudy and low-probability pixels, and with only the strongest pixel
      in each 0.03°. Scans from NOAA's own files are thinned alike before their power is taken, but each satellite on its
      own, where the recorder thinned both together. So live power is still somewhat higher where both see a fire, by an
      amount that has not been measured. GOES rows from FIRMS or HMS are taken as they come.
    - It knows no weather and no fuel moisture, and is slower to alert where and when large fires are rare.
    - A large fire that no list holds counts as a false alert. The list of 2022 is incomplete, and has no listing times.
    - The rows under Results are hourly examples. They include the days left out.

input:
  builder: large-fire
  options:
    # Earlier detections, and lists that end earlier, give the history of places. Without such a list, the shipped
    # model's history is kept.
    examplesFrom: '2022-01-01'
    # The model of listings alone, by name or path. It must not have seen the days below that have listings.
    listingModel: large-fire-listing
    # No list of incidents covers these days.
    unlabelled: [{ from: '2022-07-19', to: '2022-08-14' }]
    # These files list fires that may have been large. Heat near them gives no example.
    unsure: [unsure-inciweb.csv.gz, unsure-outlined.csv.gz]
    # Features, learner and threshold are chosen on these blocks, each judged by a model trained without it.
    chosenOn:
      - { from: '2022-01-01', to: '2022-03-20' }
      - { from: '2022-03-21', to: '2022-04-30' }
      - { from: '2026-06-10', to: '2026-06-19' }
      - { from: '2026-06-20', to: '2026-06-26' }
      - { from: '2026-06-27', to: '2026-07-05' }
      - { from: '2026-07-06', to: '2026-07-12' }
    # `savedWith`, if given, is the saved model's instead. The damping of high chances is fitted, not set.
    judgedWith: { threshold: 0.35, thresholdWithoutFeed: 0.5 }
    # The last block, which has no part in any choice. `split.testFrom` must be the first of these days.
    judgedOn: { from: '2026-07-13', to: '2026-07-20' }
    # Nor have these: early summer in other regions, and a week of prescribed burns.
    leftOut:
      - { from: '2022-05-01', to: '2022-07-18' }
      - { from: '2025-03-25', to: '2025-04-01' }

# Each constant is the value below which differences stop mattering.
derive:
  size: log1p(min(size_cells, 60))
  peak: log1p(peak_mw / 50)
  night: log1p(night_mw / 20)
  stale: log1p(stale_days)
  wildfire_season: log(large_fires_in_season + 0.01)
  wildfire_land: log(large_fires_nearby + 0.005)
  burning_season: log(fires_seen_in_season + 0.3)
  burning_land: log(fires_seen_nearby + 0.3)
  recent: log1p(recent_mw / 50)
  # The recorded GOES rows came half an hour after their scan, and live ones come sooner.
  unseen: log1p(max(unseen_hours, 0.5) / 3)
  relief: log1p(relief_m / 50)
  unlisted: log1p(unlisted_hours)
  # The listing model's log odds, measured from those of 5%.
  listing: listed * (log(max(listing_chance, 0.001) / (1 - min(listing_chance, 0.99))) + 3)
  contained: containment / 100
  no_heat: patches == 0
  neighbour: log1p(neighbour_acres / 100)
  # The season tells wildfire from burning, which a listing has settled already.
  listed_wildfire_season: listed * wildfire_season
  listed_burning_season: listed * burning_season
  # A listing tells the size too, so that of the heat adds less.
  listed_size: listed * size
  # Where burning is in season, planned burns are large too, so the size of unlisted heat says less.
  planned_size: (1 - listed) * log(max(fires_seen_in_season / 2, 1)) * size

label: { column: large, classes: [0, 1] }
features:
  [
    size,
    peak,
    night,
    recent,
    stale,
    unseen,
    no_heat,
    wildfire_season,
    wildfire_land,
    burning_season,
    burning_land,
    alaska,
    relief,
    urban,
    crops,
    feed_on,
    listed,
    unlisted,
    listing,
    listed_size,
    contained,
    neighbour,
    listed_wildfire_season,
    listed_burning_season,
    planned_size,
  ]
monotone:
  size: 1
  peak: 1
  night: 1
  recent: 1
  stale: -1
  unseen: -1
  wildfire_season: 1
  wildfire_land: 1
  burning_season: -1
  burning_land: -1
  unlisted: -1
  listing: 1
  contained: -1
  planned_size: -1
weight: weight

split: { time: split_at, testFrom: '2026-07-13', group: [event] }
learner: { kind: logistic, l2: 1 }
refit: true
