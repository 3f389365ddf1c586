import { directoryFor } from '../lib/runtime/pinned-boundaries.js';
import type { StateReader } from '../lib/runtime/store/table.js';
import {
  coverageOf,
  howUnusual,
  parseTotalsQuery,
  type Coverage,
  type TypedTotalsQuery,
  type TypedUnusualQuery,
  type Unusual,
} from '../services/aggregator/index.js';

export async function storedCoverage(state: StateReader, flags: TypedTotalsQuery): Promise<Coverage> {
  const directory = await directoryFor(state);
  return coverageOf(state, directory, parseTotalsQuery(flags, directory, '--'));
}

export async function storedUnusual(state: StateReader, flags: TypedUnusualQuery): Promise<Unusual> {
  return howUnusual(state, await directoryFor(state), flags, '--');
}
