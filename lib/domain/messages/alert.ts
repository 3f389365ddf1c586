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
}

export const DISCLAIMER =
  'Not for protecting life or property. Cloud and smoke hide fires, and detections are not a perimeter. ' +
  'Data: NASA FIRMS and NOAA.';
