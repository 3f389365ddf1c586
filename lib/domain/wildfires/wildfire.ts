// What people mean by "the Crosswhite Fire": a listed incident with the heat that it owns, or heat that no one has
// listed. Times are milliseconds since 1970.
import type { Position } from '../geo/distance.js';
import type { Incident } from '../messages/incident.js';

/** A complex is a group of wildfires and never one of them. It has a record only so that it can be found by place. */
export type Kind = 'wildfire' | 'prescribed' | 'unlisted' | 'complex';

export interface Size {
  size_acres: number;
  size_source: 'official' | 'estimate';
}

/** An incident's newest listing, and what the earlier ones add to it. */
export interface Listing extends Omit<Incident, 'absorbed'> {
  /** When Emberline first heard of it. */
  noticedAt: number;
  /** Acres gained in the hours before its newest size, and for each of them. */
  acresPerHour: number;
  /** Since when it has been listed as fully contained, without a break. */
  containedAt: number | null;
  /** The sizes that it has had, and whether its newest listing went back to one of them and was passed over. */
  earlierAcres: number[];
  isEcho: boolean;
}

export interface Circle extends Position {
  radiusKm: number;
}

/** What a wildfire owns of one tracked fire. */
export interface Part extends Circle {
  fireId: string;
  /** Of that fire, from 0 to 1. */
  share: number;
  firstSeenAt: number;
  lastSeenAt: number;
  /** When Emberline first heard of that fire. */
  noticedAt: number;
  pixels: number;
  cells: number;
  areaKm2: number;
  estimateAcres: number;
  headingDegrees: number | null;
  /** The estimate, parted by county and by the time at which ground was first seen. */
  counties: [geoid: string, acres: number][];
  growth: [at: number, acres: number][];
  /** The other listed wildfires that own some of that fire. */
  sharedWith: string[];
}

/** What was known from `at` on. */
export interface Entry {
  at: number;
  name: string | null;
  size_acres: number | null;
  size_source: Size['size_source'] | null;
  containment: number | null;
}

/** Wildfires whose heat has joined, and the size of the whole. */
export interface Together extends Size {
  /** All of them, the largest by its listing first. */
  wildfire_ids: string[];
  names: (string | null)[];
}

/** What the satellites contradict in a listing. */
export type Doubt = 'larger' | 'smaller' | 'echo' | 'containment';

/** What is known of a wildfire before anything is made of it. */
export interface Facts {
  /** Its incident's id, or its fire's while it is unlisted. */
  id: string;
  listing?: Listing;
  /** The county of its origin. */
  originGeoid?: string;
  parts: Part[];
  formerNames: string[];
  history: Entry[];
}

export interface Wildfire extends Facts, Position {
  kind: Kind;
  name: string | null;
  /** The one size. Null for an incident with neither a listed size nor heat. */
  size: (Size & { at: number }) | null;
  estimateAcres: number | null;
  /** The estimate of all that burns together, where that is far above a listed size which still stands. */
  seenAcres: number | null;
  /** The county with most of its heat first, or else that of its origin. */
  geoids: string[];
  firstSeenAt: number | null;
  lastSeenAt: number | null;
  /** Until it is contained, the last heat of any wildfire that it has joined is a sign of its own burning too. */
  activeAt: number | null;
  /** Acres gained in the day up to its last heat, and in its fastest day. The first of a group has the group's. */
  growth: { latest: number; peak: number } | null;
  together: Together | null;
  doubts: Doubt[];
}
