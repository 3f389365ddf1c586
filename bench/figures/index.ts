import { UsageError } from '../../lib/support/errors.js';
import type { Figure } from '../harness/figure.js';
import { alertFigures } from './alerts.js';
import { backfillFigures } from './backfill.js';
import { boundsFigure } from './bounds.js';
import { deskFigure } from './desk.js';
import { exportFigure } from './export.js';
import { idleFigure } from './idle.js';
import { prepareFigures } from './prepare.js';
import { queryFigure } from './queries.js';
import { replayFigure, replaySpeedFigure } from './replay.js';
import { rowCostFigures } from './row-cost.js';
import { streamFigures } from './stream.js';
import { trainFigures } from './train.js';

/** In the order in which they are measured. Those that add rows to the backfill's folder follow those that read it. */
export const FIGURES: readonly Figure[] = [
  ...prepareFigures,
  ...backfillFigures,
  exportFigure,
  queryFigure,
  boundsFigure,
  ...streamFigures,
  ...trainFigures,
  ...alertFigures,
  ...rowCostFigures,
  replaySpeedFigure,
  replayFigure,
  idleFigure,
  deskFigure,
];

/** A name is a key, or its first words, such as `train`. No names choose every figure. */
export function chooseFigures(names: readonly string[]): Figure[] {
  const matches = (name: string, { key }: Figure): boolean => `${key}_`.startsWith(`${name}_`);
  const unknown = names.find((name) => !FIGURES.some((figure) => matches(name, figure)));
  if (unknown !== undefined)
    throw new UsageError(
      `"${unknown}" is no figure. Choose from ${FIGURES.map(({ key }) => key).join(', ')}.`,
    );
  return FIGURES.filter((figure) => names.length === 0 || names.some((name) => matches(name, figure)));
}
