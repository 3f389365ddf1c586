/** Where the clock comes from: the wall, a recording, or the demo's made-up season. */
export type Mode = 'live' | 'replay' | 'simulated';

/** `schemas/alert.avsc` */
export interface Alert {
  /** The same however often the alert is delivered. */
  id: string;
  /** `large-fire` opens a fire's alerts. `growing` and `quiet` may follow. */
  kind: string;
  /** The id of the `large-fire` alert that this one follows, or is. It outlives merges, as `fire_id` may not. */
  opening_id: string;
  raised_at: string;
  /** Empty for an incident that no satellite has seen. */
  fire_id: string;
  latitude: number;
  longitude: number;
  geoid: string;
  /** Every county that the fire has been seen in, `geoid` first. */
  geoids: string[];
  county: string;
  state: string;
  /** Where it is, in words. */
  place: string;
  /** The chance of reaching 1,000 acres. Null from a rule that gives none. */
  probability: number | null;
  pixels: number;
  /** The size so far: the area of its polar pixels, or an estimate from GOES if that is larger. */
  area_km2: number;
  reasons: string[];
  /** The rule or model that raised it. */
  model: string;
  /** The fire's view on the page. */
  link: string;
  /** Only `live` alerts are ever delivered to people. */
  mode: Mode;
  /** Of the opening alert: `official` when the listing at 1,000 acres came before any forecast. */
  basis: 'forecast' | 'official';
  /** Its incident's, as people say it. */
  name: string | null;
  incident_id: string | null;
  /** The one size to show. Null only in alerts that format 1 stored. */
  size_acres: number | null;
  size_source: 'official' | 'estimate';
  /** Percent, as listed. */
  containment: number | null;
  /** Where it has been growing, clockwise from north. */
  heading_degrees: number | null;
  /** Null for an incident that no satellite has seen. */
  first_detected_at: string | null;
  last_detected_at: string | null;
  /** It was large before Emberline saw it, as at a first start or after an outage. */
  already_burning: boolean;
}

/** What an alert that format 1 stored has for the fields that it lacks. The schema has the same defaults. */
export const ALERT_DEFAULTS = {
  basis: 'forecast',
  name: null,
  incident_id: null,
  size_acres: null,
  size_source: 'estimate',
  containment: null,
  heading_degrees: null,
  first_detected_at: null,
  last_detected_at: null,
  already_burning: false,
} satisfies Partial<Alert>;

export const DISCLAIMER =
  'Not for protecting life or property. Cloud and smoke hide fires, and detections are not a perimeter. ' +
  'Data: NASA FIRMS, NOAA, NIFC and the National Weather Service.';
