import { readdirSync } from 'node:fs';
import { parse } from 'node:path';
import { InputError } from '../../lib/support/errors.js';
import type { Log } from '../../lib/support/log.js';
import type { Frame } from '../../lib/ml/models/frame.js';
import type { Values } from '../../lib/support/settings/setting.js';
import type { readSettings } from '../ingest/index.js';
import type { Trained } from './train.js';

export interface BuildContext {
  /** The recipe's `input.options`. */
  options: Record<string, unknown>;
  /** When predicting, rows whose label is not known yet belong in the table too. */
  purpose: 'train' | 'predict';
  /** `--column` and `--date-order`, for lists of incidents. */
  reading?: Partial<Values<typeof readSettings>>;
  log: Log;
}

/** What a builder adds to the three files that `train` writes. */
export interface Review {
  /** Markdown by heading, for the card. */
  sections?: Record<string, string>;
  /** Further keys of `metrics.json`. */
  metrics?: Record<string, unknown>;
  /** Saved as the model's `extras`. */
  extras?: Record<string, unknown>;
}

/**
 * Makes examples out of files that are no table of examples, such as detections. A recipe's `input.builder`
 * names the file in `builders/` that exports one as its default.
 */
export interface ExampleBuilder {
  /** The columns that tell its rows apart, which `predict` writes beside each prediction. */
  keys?: string[];
  build(paths: string[], context: BuildContext): Promise<Frame>;
  /** Called once the model is trained, before anything is written. */
  review?(trained: Trained, context: BuildContext & { paths: string[] }): Promise<Review>;
}

export async function loadBuilder(name: string): Promise<ExampleBuilder> {
  const folder = new URL('builders/', import.meta.url);
  const files = readdirSync(folder).filter((file) => /(?<!\.d)\.[jt]s$/.test(file));
  const file = files.find((candidate) => parse(candidate).name === name);
  if (file === undefined) {
    throw new InputError(
      `There is no example builder ${name}, only ${files.map((known) => parse(known).name).join(', ')}.`,
    );
  }
  return ((await import(new URL(file, folder).href)) as { default: ExampleBuilder }).default;
}
