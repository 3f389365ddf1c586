import type { Boundaries } from '../../../lib/domain/counties/boundaries.js';
import type { WatchArea } from '../areas/watch-areas.js';
import type { Units } from '../words/units.js';
import { reportHtml } from './html.js';
import { mapOf } from './map.js';
import { reportOf } from './report.js';
import { situationOf, type SituationContext } from './situation.js';
import { reportText } from './text.js';

/** An area's situation report, whole. */
export async function writeSituation(
  context: SituationContext & { boundaries: Boundaries; units?: Units },
  area: WatchArea,
  format: 'text' | 'html',
): Promise<string> {
  const { state, boundaries, units } = context;
  const situation = await situationOf(context, area);
  const report = reportOf(situation, units);
  return format === 'text'
    ? reportText(report)
    : reportHtml(report, await mapOf(state, boundaries, situation, units));
}
