# Copy this file to emberline.yaml, keep what you need, and try it with `emberline test-alert`.
# Any setting of docs/settings.md can stand here. docs/delivery.md explains channels and watch areas.

# Where people reach this service, for the link in each alert.
public-url: https://fires.example.org

# Acres, miles and mph in messages. `metric` gives hectares, km and km/h.
units: us

# Where alerts can go. A value written as ${NAME} comes from that environment variable.
channels:
  dispatch:
    type: webhook
    url: https://dispatch.example.org/hooks/emberline
    secret: ${DISPATCH_SECRET} # make one: echo "whsec_$(openssl rand -base64 32)"

  newsroom:
    type: slack
    url: ${SLACK_WEBHOOK_URL}

  phones:
    type: ntfy
    url: https://ntfy.example.org/fire-alerts
    token: ${NTFY_TOKEN} # only for a protected topic

  on-call:
    type: pagerduty
    routing-key: ${PAGERDUTY_ROUTING_KEY}

  duty-officer:
    type: email
    host: smtp.example.org
    port: 587
    user: emberline
    password: ${SMTP_PASSWORD}
    from: Emberline <emberline@example.org>
    to: [duty@example.org, planning@example.org]

# What to watch, and whom to tell. Without this section, every channel gets every alert.
watch-areas:
  Inland Empire:
    counties: ['Riverside, CA', '06071'] # names or GEOIDs
    channels: [duty-officer, phones]

  Northwest:
    states: [OR, WA, Idaho]
    threshold: 0.8 # only fires at least this likely to reach 1,000 acres
    follow-ups: false # one message a fire: no "growing" or "quiet"
    channels: [newsroom]

  Around Boulder:
    radius: { latitude: 40.01, longitude: -105.27, km: 50 }
    channels: [phones]

  Service territory:
    # GeoJSON, longitude first. A file works too: `polygon: territory.geojson`.
    polygon:
      type: Polygon
      coordinates: [[[-122, 38], [-120, 38], [-120, 40], [-122, 40], [-122, 38]]]
    channels: [dispatch]

  Power lines:
    # Any geometries. A message names those in range. A file works too: `places: lines.geojson`.
    places:
      type: Feature
      properties: { name: Line 12 }
      geometry: { type: LineString, coordinates: [[-121.4, 39.7], [-121.1, 39.9]] }
    within-km: 10
    new-fires: true # every new fire in range, large or not
    quiet-hours: '22:00-06:00' # only urgent messages at night
    channels: [dispatch, on-call]

  Oregon each morning:
    states: [OR]
    digest: ['07:00'] # one message: the area's situation report
    time-zone: America/Los_Angeles
    channels: [duty-officer]

  # An area without channels still has its feed: /v1/alerts.atom?area=Alaska
  Alaska:
    states: [AK]
