// An area's digest is its situation report, with any news that has waited and that the report would not show.
import { boundariesFor } from '../../lib/runtime/pinned-boundaries.js';
import { findWildfire } from '../wildfires/index.js';
import type { WatchArea } from './areas/watch-areas.js';
import { bundleOf, upToDate } from './bundles.js';
import { blankAlert, type Notice } from './notice.js';
import { reportHtml } from './situation/html.js';
import { mapOf } from './situation/map.js';
import { reportOf } from './situation/report.js';
import { isSure, situationOf, type Situation } from './situation/situation.js';
import { reportDetails } from './situation/text.js';
import type { Moment } from './survey.js';
import { oneLine } from './words/text.js';
import { MAX_DETAIL_BYTES, wordingOf } from './words/wording.js';

/** A report cannot take back what an earlier one said, and has no word of a fire that it no longer lists. */
async function newsBeside(
  { items }: Situation,
  notices: readonly Notice[],
  { state, units }: Moment,
): Promise<string[]> {
  const listed = new Set(items.map(({ wildfire }) => wildfire.id));
  const lines = new Map<string, string>();
  for (const notice of notices) {
    const { id, opening_id, wildfire_id, correction, reasons } = notice.alert;
    const { title } = wordingOf({ ...notice, units });
    if (correction) lines.set(id, oneLine(`${title}. ${reasons[0] ?? ''}`));
    else if (!listed.has((await findWildfire(state, wildfire_id))?.id ?? '')) lines.set(opening_id, title);
  }
  return [...lines.values()];
}

/**
 * Called at each of the area's times, with the notices that have waited, oldest first. Silence must mean that nothing
 * burns, so only then is there no digest.
 */
export async function digestOf(
  area: WatchArea,
  notices: readonly Notice[],
  moment: Moment,
  takesPage = false,
): Promise<Notice | undefined> {
  const { state, units, now, mode } = moment;
  const waited = notices.length > 0 ? bundleOf('digest', await upToDate(notices, moment), now) : undefined;
  // The config no longer has this digest, and perhaps not its area.
  if (area.digestMinutes.length === 0) return waited;
  const situation = await situationOf(moment, area);
  if (!waited && situation.items.length === 0 && isSure(situation)) return undefined;

  const report = { ...reportOf(situation, units), news: await newsBeside(situation, notices, moment) };
  const map = takesPage ? await mapOf(state, await boundariesFor(state), situation, units) : undefined;
  const id = `digest-${Buffer.from(area.name).toString('hex')}-${now}`;
  const alert = waited?.alert ?? { ...blankAlert(id, 'digest', now), mode };
  return {
    alert: { ...alert, link: `/#/reports/${encodeURIComponent(area.name)}` },
    areas: [...new Set([area.name, ...(waited?.areas ?? [])])],
    first: false,
    parts: waited?.parts ?? [],
    wording: {
      title: `Fire digest for ${area.name}: ${report.headline}`,
      details: reportDetails(report),
      brief: reportDetails(report, MAX_DETAIL_BYTES),
      page: map && reportHtml(report, map),
    },
  };
}
