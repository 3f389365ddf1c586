// A wildfire as the model sees it: its listing, and its own part of the fire in which it mainly burns.
import { mainPartOf } from '../../lib/domain/wildfires/describe.js';
import { burnedAcres } from '../../lib/domain/wildfires/listing.js';
import type { Listing, Wildfire } from '../../lib/domain/wildfires/wildfire.js';
import type { StateReader } from '../../lib/runtime/store/table.js';
import { grounds, ownHeatOf, wildfiresUnder, type Heat } from '../wildfires/index.js';

export interface Subject {
  wildfire: Wildfire;
  heat?: Heat;
  /** Of that fire, from 0 to 1. */
  share: number;
  /** Absent for a prescribed burn too. */
  listing?: Listing;
  /** The largest listed size among the wildfires that its heat has joined. */
  neighbourAcres: number;
  isPrescribed: boolean;
}

export async function subjectOf(state: StateReader, wildfire: Wildfire): Promise<Subject> {
  const { id, kind, together } = wildfire;
  const part = mainPartOf(wildfire);
  const ground = part && (await state.get(grounds, part.fireId));
  const neighbourId = together?.wildfire_ids.find((other) => other !== id);
  const [neighbour] = neighbourId === undefined ? [] : await wildfiresUnder(state, [neighbourId]);
  return {
    wildfire,
    heat: ground && ownHeatOf(ground, id),
    share: part?.share ?? 0,
    listing: kind === 'wildfire' ? wildfire.listing : undefined,
    neighbourAcres: burnedAcres(neighbour?.listing),
    isPrescribed: kind === 'prescribed',
  };
}
