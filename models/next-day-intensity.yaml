shipped: [season-2026/polar.csv.gz, season-2026/goes.csv.gz]

card:
  about: The FRP, in MW, that polar satellites will add up over an open fire in the next 24 hours.
  data: >
    A row is an open fire at a look, one every 11 hours of a replay through the tracker, and holds only what had
    arrived by then. The shipped model saw 2026-06-09 to 07-24.
  credit: NASA FIRMS and NOAA, recorded by Deasus (firestorm-firms-data, firestorm-goes-fire-data).
  limits:
    - It knows no weather, so it cannot foresee a run or a rain. One fire's figure is often off severalfold.
    - It gives a typical figure, the mean on a log scale. A few fires far outrun it, so its sums fall short.
    - Summed FRP depends on how many satellites look. The recording lacks most afternoon passes from 07-14 on.
    - Its settings were chosen on the training days, but three earlier designs were judged on the same test days.
    - It covers fires that are already seen, so a county's sum leaves out tomorrow's new ones.

input: { builder: fire-days }

# A few dozen runs make most of the FRP. On a log scale they do not drown out the other fires.
label: { column: next_frp_mw, scale: log, least: 0 }

# FRP is of polar rows alone, like the label, so that the two rise and fall with the satellites that look.
# With `quiet_hours` it learns that a large fire is out once GOES has lost it, and fails where GOES is off.
features: [frp_24h_mw, frp_day_before_mw, latest_frp_mw, night_share_24h, growth_km2_24h, pixels, days_seen]
learner: { kind: boosting, trees: 80, maxLeaves: 12, minLeafRows: 50 }

rivals:
  same as the last 24 hours: frp_24h_mw
  always zero: '0'

# A training row's next day has settled before the first test row.
split: { time: time, test: 0.3, gapDays: 1.5 }

refit: true
