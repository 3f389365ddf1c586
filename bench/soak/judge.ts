import { topologySettings } from '../../app/settings.js';
import { CountyDirectory } from '../../lib/domain/counties/directory.js';
import { REVISION_WINDOW_MINUTES } from '../../lib/domain/detections/revisions.js';
import { distanceKm, type Box } from '../../lib/domain/geo/distance.js';
import type { Alert } from '../../lib/domain/messages/alert.js';
import { shippedBoundaries } from '../../lib/formats/read/shipped-boundaries.js';
import type { StateReader } from '../../lib/runtime/store/table.js';
import { silentLog } from '../../lib/support/log.js';
import { defaultsOf } from '../../lib/support/settings/resolve.js';
import { MS_PER_DAY, MS_PER_HOUR, MS_PER_MINUTE, minuteOfMs } from '../../lib/support/time.js';
import { parseDetections } from '../../services/ingest/index.js';
import { examine } from '../../services/observer/index.js';
import { standingAlerts, watchRule } from '../../services/scorer/index.js';
import { findFire, firesBurning, type FoundFire } from '../../services/tracker/index.js';
import { embeddedHost } from './hosts.js';
import type { Recording } from './recording.js';
import { tableOf } from './sources.js';

/** `quiet` stands for 48 hours of silence, and an old fire's GOES rows reach the scorer every half hour. */
const QUIET_MS = 47.5 * MS_PER_HOUR;

const isOpening = ({ kind }: Alert): boolean => kind === 'large-fire';

/** The ids of the earlier openings whose fire is now that of this opening, unless each stands for its own incident. */
export async function openingsOfSameFire(
  state: StateReader,
  alert: Alert,
  earlier: readonly Alert[],
): Promise<string[]> {
  const fire = isOpening(alert) ? await findFire(state, alert.fire_id) : undefined;
  const ids: string[] = [];
  for (const other of fire ? earlier.filter(isOpening) : [])
    if ((await findFire(state, other.fire_id))?.id === fire?.id) ids.push(other.id);
  if (ids.length === 0 || alert.incident_id === null) return ids;
  const directory = new CountyDirectory(shippedBoundaries().shapes);
  const standing = await standingAlerts(state, {
    directory,
    now: Date.parse(alert.raised_at),
    mode: 'live',
    publicUrl: undefined,
  });
  const ofOthers = standing.filter(
    ({ incident_id }) => incident_id !== null && incident_id !== alert.incident_id,
  );
  return ids.filter((id) => !ofOthers.some(({ opening_id }) => opening_id === id));
}

/**
 * The openings of an incident that people had heard of, or of such a fire. One fire may open once for each of its
 * incidents, which an earlier opening can name as late as in its last alert.
 */
export function secondOpeningsOf<Found extends Alert>(
  alerts: readonly Found[],
  sameFire: ReadonlyMap<string, string[]>,
): Found[] {
  const incidentOf = (opening: string): string | null =>
    alerts.filter(({ opening_id }) => opening_id === opening).at(-1)?.incident_id ?? null;
  return alerts.filter((alert, at) => {
    if (!isOpening(alert)) return false;
    const others = sameFire.get(alert.id) ?? [];
    if (alert.incident_id === null) return others.length > 0;
    const wasTold = alerts.slice(0, at).some(({ incident_id }) => incident_id === alert.incident_id);
    return wasTold || others.some((other) => [null, alert.incident_id].includes(incidentOf(other)));
  });
}

/** Ids differ between runs, so this is the nearest fire that was detected when the alert says. */
async function fireOf(state: StateReader, alert: Alert, lastSeenAt: number): Promise<FoundFire | undefined> {
  const { latitude, longitude } = alert;
  const box: Box = [longitude - 0.2, latitude - 0.2, longitude + 0.2, latitude + 0.2];
  const minute = minuteOfMs(lastSeenAt);
  const minutes = {
    fromMinute: minute - REVISION_WINDOW_MINUTES,
    toMinute: minute + REVISION_WINDOW_MINUTES,
  };
  const fires: FoundFire[] = [];
  for await (const found of firesBurning(state, minutes, box)) fires.push(found);
  return fires.sort((a, b) => distanceKm(a.fire, alert) - distanceKm(b.fire, alert)).at(0);
}

/**
 * The `quiet` alerts about a fire that was detected in the 48 hours before, by the alert's own word or by the rows
 * that the sources had had on offer for `graceMs`. A tracker of its own is given those rows directly.
 * Static heat and glint do not count.
 */
export async function falseQuiets(
  recording: Recording,
  alerts: readonly Alert[],
  graceMs: number,
): Promise<Alert[]> {
  // A year later nothing is live, so nothing is scored.
  const truth = await embeddedHost()(() => recording.to + 365 * MS_PER_DAY);
  const { state } = truth.runtime;
  const { knownHeat } = watchRule(defaultsOf(topologySettings), silentLog)();
  const found: Alert[] = [];
  let given = 0;
  for (const alert of alerts.filter(({ kind }) => kind === 'quiet')) {
    const [raisedAt, lastSeenAt] = [alert.raised_at, alert.last_detected_at ?? ''].map(Date.parse);
    const due = recording.lines.slice(given).filter(({ seenAt }) => seenAt <= raisedAt - graceMs);
    given += due.length;
    for (const source of new Set(due.map((line) => line.source))) {
      const body = Buffer.from(
        tableOf(
          source,
          due.filter((line) => line.source === source),
        ),
      );
      await truth.runtime.submit(await parseDetections(body, { origin: source, now: raisedAt }));
    }
    const fire = await fireOf(state, alert, lastSeenAt);
    const last = fire
      ? ((await examine(state, fire.record, knownHeat))?.lastMinute ?? 0) * MS_PER_MINUTE
      : Infinity;
    if (raisedAt - Math.max(last, lastSeenAt) < QUIET_MS) found.push(alert);
  }
  await truth.stop();
  return found;
}
