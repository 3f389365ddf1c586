// Repeats and revisions are recognised within a county. Under other boundaries, a row near a county line
// would land next door and count twice. So stored totals keep the boundaries that they were begun with.
import { readFileSync } from 'node:fs';
import { EmberlineError, InputError, messageOf } from '../support/errors.js';
import { avroTable, jsonTable, type StateReader } from './store/table.js';
import type { State } from './store/transaction.js';
import { SHIPPED_ID, type Boundaries } from '../domain/counties/boundaries.js';
import { shippedBoundaries } from '../formats/read/shipped-boundaries.js';
import { CountyDirectory, type County } from '../domain/counties/directory.js';

const pins = jsonTable<{ id: string; label: string }>('boundaries', 1);
const names = jsonTable<County[]>('boundary-names', 1);
const files = avroTable<Buffer>('boundary-file', 1, 'bytes');
const KEY = 'counties';

/** False if nothing is pinned yet. */
async function checkPin(state: StateReader, boundaries: Boundaries): Promise<boolean> {
  const pin = await state.get(pins, KEY);
  if (!pin || pin.id === boundaries.id) return pin !== undefined;
  throw new EmberlineError(
    'other_boundaries',
    `The stored totals were made with ${pin.label}. Going on with ${boundaries.label} would count rows near ` +
      'county lines twice. Leave out --counties to keep the stored boundaries, or start afresh with another --data.',
  );
}

export async function pinBoundaries(state: State, boundaries: Boundaries): Promise<void> {
  if (await checkPin(state, boundaries)) return;
  state.put(pins, KEY, { id: boundaries.id, label: boundaries.label });
  if (!boundaries.file) return;
  state.put(files, KEY, boundaries.file);
  state.put(
    names,
    KEY,
    boundaries.shapes.map(({ geoid, name, state }) => ({ geoid, name, state })),
  );
}

async function parse(file: Buffer, path: string): Promise<Boundaries> {
  const { parseBoundaries } = await import('../formats/read/boundary-file.js');
  return parseBoundaries(file, path);
}

/** The boundaries in the file at `path`, or the shipped ones. */
export async function loadBoundaries(path?: string): Promise<Boundaries> {
  if (path === undefined) return shippedBoundaries();
  let file: Buffer;
  try {
    file = readFileSync(path);
  } catch (error) {
    throw new InputError(`Cannot read the county boundaries ${path}: ${messageOf(error)}`);
  }
  return parse(file, path);
}

/** The boundaries to add rows with: those that are stored, which the file at `path` must then equal. */
export async function boundariesFor(state: StateReader, path?: string): Promise<Boundaries> {
  const pin = await state.get(pins, KEY);
  const stored = pin && pin.id !== SHIPPED_ID && path === undefined && (await state.get(files, KEY));
  const boundaries = stored ? await parse(stored, pin.label) : await loadBoundaries(path);
  await checkPin(state, boundaries);
  return boundaries;
}

/** The names of the stored totals' counties, without the cost of their geometry. */
export async function directoryFor(state: StateReader): Promise<CountyDirectory> {
  return new CountyDirectory((await state.get(names, KEY)) ?? shippedBoundaries().shapes);
}
