import type { Together } from '../wildfires/wildfire.js';

/** Where the clock comes from: the wall, a recording, or the demo's made-up season. */
export type Mode = 'live' | 'replay' | 'simulated';

/** What a `corrected` alert can take back: a far greater size, another county, or wildfire for prescribed burn. */
export const CORRECTIONS = ['size', 'place', 'kind'] as const;
export type Correction = (typeof CORRECTIONS)[number];

/** `schemas/alert.avsc` */
export interface Alert {
  /** The same however often the alert is delivered. */
  id: string;
  /** `large-fire` opens a fire's alerts. `growing`, `corrected` and `quiet` may follow. */
  kind: string;
  /** The id of the `large-fire` alert that this one follows, or is. It outlives merges, as `fire_id` may not. */
  opening_id: string;
  raised_at: string;
  /** The wildfire that it is about, by the id that it had then. */
  wildfire_id: string;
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
  /** The wildfire's view on the page. */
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
  /** The wildfires that its heat has joined, itself among them. */
  together: Together | null;
  /** The satellites' estimate, where the listed size stands but is far below it. With `together`, of the whole. */
  seen_acres: number | null;
  correction: Correction | null;
}

/** What an alert of an earlier format has for the fields that it lacks. The schema has the same defaults. */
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
  together: null,
  seen_acres: null,
  correction: null,
} satisfies Partial<Alert>;

/** With every field of today's format. */
export function wholeAlert<Stored extends Alert>(alert: Stored): Stored {
  if (alert.wildfire_id) return alert;
  return { ...ALERT_DEFAULTS, ...alert, wildfire_id: alert.incident_id ?? alert.fire_id };
}

export const DISCLAIMER =
  'Not for protecting life or property. Cloud and smoke hide fires, and detections are not a perimeter. ' +
  'Data: NASA FIRMS, NOAA, NIFC and the National Weather Service.';
