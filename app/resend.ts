import { readFile } from 'node:fs/promises';
import {
  allocateDetections,
  concatDetections,
  type Detections,
  type Intake,
} from '../lib/domain/detections/batch.js';
import { acquisitionMinute } from '../lib/runtime/sorter.js';
import { InputError } from '../lib/support/errors.js';
import type { Log } from '../lib/support/log.js';
import type { Runtime } from '../lib/runtime/runtime.js';
import { addReceipt, emptyReceipt, type Receipt } from '../lib/runtime/stage.js';
import {
  forgetRejection,
  normaliseRecords,
  parseDetections,
  sortLoad,
  type ReadOptions,
} from '../services/ingest/index.js';
import { openRuntime, type RuntimeSettings } from './open-runtime.js';

interface ResendOptions extends Pick<ReadOptions, 'dateOrder' | 'column'> {
  header?: string;
}

interface Letters {
  mended: Detections[];
  /** Of the mended ones that are on the list of rejected rows. */
  ids: string[];
  stillBad: number;
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

async function intakeOf(raw: unknown, { header, dateOrder, column }: ResendOptions): Promise<Intake> {
  const options = { origin: 'it', now: Date.now(), dateOrder, column };
  const value = typeof raw === 'string' ? parseJson(raw) : raw;
  if (typeof value === 'object') return normaliseRecords(Array.isArray(value) ? value : [value], options);
  try {
    if (header === undefined) throw new InputError('it is not JSON, and a row of CSV needs --header');
    return await parseDetections(Buffer.from(`${header}\n${raw as string}\n`), options);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const rejection = { origin: '', line: 1, reason: error.message, raw: '' };
    return { detections: allocateDetections(0), rejections: [rejection] };
  }
}

/** Reads each letter's `raw` afresh, and warns of those that are still bad. */
async function readLetters(path: string, options: ResendOptions, log: Log): Promise<Letters> {
  const letters: Letters = { mended: [], ids: [], stillBad: 0 };
  const lines = (await readFile(path, 'utf8')).replace(/^\uFEFF/, '').split('\n');
  for (const [index, line] of lines.entries()) {
    if (line.trim() === '') continue;
    const where = `${path}, line ${index + 1}`;
    const { id, raw } = (parseJson(line) ?? {}) as { id?: unknown; raw?: unknown };
    if (raw === undefined) throw new InputError(`${where} is not a dead letter: a JSON object with "raw".`);
    const { detections, rejections } = await intakeOf(raw, options);
    for (const { reason } of rejections) log.warn(`${where} is still rejected: ${reason}`);
    letters.mended.push(detections);
    letters.stillBad += rejections.length;
    if (
      typeof id === 'string' &&
      /^[0-9a-f]{32}$/.test(id) &&
      rejections.length === 0 &&
      detections.length > 0
    )
      letters.ids.push(id);
  }
  return letters;
}

/** Loads the mended rows, and then takes them off the list of rejected rows. The others stay on it, once. */
async function resend(runtime: Runtime, { mended, ids, stillBad }: Letters): Promise<Receipt> {
  const receipt = { ...emptyReceipt(), read: stillBad, rejected: stillBad };
  async function* whole(): AsyncGenerator<Intake> {
    yield { detections: concatDetections(mended), rejections: [] };
  }
  const { batches } = await sortLoad(whole(), acquisitionMinute, (intake) => runtime.submit(intake));
  for (const detections of batches) addReceipt(receipt, await runtime.submit({ detections, rejections: [] }));
  await runtime.update((state) => ids.forEach((id) => forgetRejection(state, id)));
  return receipt;
}

export async function resendFile(
  path: string,
  settings: RuntimeSettings & ResendOptions,
  log: Log,
): Promise<Receipt> {
  const letters = await readLetters(path, settings, log);
  const { runtime } = await openRuntime(settings, { log, alone: true });
  try {
    return await resend(runtime, letters);
  } finally {
    await runtime.close();
  }
}
