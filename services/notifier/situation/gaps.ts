// Why a report may lack a fire.
import { isSilent } from '../../../lib/domain/detections/silence.js';
import { COLD_MS, LATE_MS } from '../../../lib/domain/wildfires/thresholds.js';
import { daysWithoutFires } from '../../../lib/runtime/row-counts.js';
import type { StateReader } from '../../../lib/runtime/store/table.js';
import { MS_PER_DAY } from '../../../lib/support/time.js';
import { listSources, type Source } from '../../poller/index.js';

/** What is wrong with a source, and since when, if that is known. */
export interface Lag {
  source: string;
  fault: 'failing' | 'unanswered' | 'silent' | 'incomplete';
  since: string | null;
}

export interface Gaps {
  /** Whether any source is bringing in detections. */
  isLive: boolean;
  /** How many are polled. */
  sources: number;
  behind: Lag[];
  lacksIncidentFeed: boolean;
  /** Recent days were loaded as totals only. */
  lacksFires: boolean;
}

function lagOf(source: Source, now: number): Lag | undefined {
  const { title, status, last_success_at: answered, newest_detection_at: seen, missing } = source;
  const lag = (fault: Lag['fault'], since: string | null): Lag => ({ source: title, fault, since });
  if (status === 'failing') return lag('failing', answered);
  // A service that has stopped leaves its sources as they last were.
  if (answered === null || now - Date.parse(answered) > LATE_MS) return lag('unanswered', answered);
  if (isSilent(source)) return lag('silent', seen);
  const [hole] = missing.flatMap(({ from, to }) => (Date.parse(to) > now - COLD_MS ? from : [])).sort();
  return hole ? lag('incomplete', hole) : undefined;
}

export async function gapsOf(state: StateReader, now: number, asOf: number): Promise<Gaps> {
  const sources = await listSources(state, now);
  const lags = sources.map((source) => lagOf(source, now));
  const recent = { from: Math.floor((asOf - COLD_MS) / MS_PER_DAY) };
  return {
    isLive: sources.some(
      ({ kind }, at) => kind === 'detections' && (lags[at]?.fault ?? 'incomplete') === 'incomplete',
    ),
    sources: sources.length,
    behind: lags.filter((lag) => lag !== undefined),
    lacksIncidentFeed: !sources.some(({ name }) => name === 'wfigs'),
    lacksFires: (await daysWithoutFires(state, recent)).length > 0,
  };
}

export const isWhole = ({ isLive, behind, lacksIncidentFeed, lacksFires }: Gaps): boolean =>
  isLive && behind.length === 0 && !lacksIncidentFeed && !lacksFires;
