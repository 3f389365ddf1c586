// The one place where a wildfire's outlook meets the watched places.
import type { Geometry } from 'geojson';
import type { Wildfire } from '../../../lib/domain/wildfires/wildfire.js';
import type { StateReader } from '../../../lib/runtime/store/table.js';

/** The chance that one wildfire reaches a place within a day, or null outside its outlook. */
export type Chance = (place: Geometry) => number | null;

/** Undefined for a wildfire without an outlook. No stage issues any yet. */
export const chanceOf: (state: StateReader, wildfire: Wildfire) => Promise<Chance | undefined> = async () =>
  undefined;
