import { topologySettings } from '../../app/settings.js';
import { REVISION_WINDOW_MINUTES } from '../../lib/domain/detections/revisions.js';
import { distanceKm, type Box } from '../../lib/domain/geo/distance.js';
import type { Alert } from '../../lib/domain/messages/alert.js';
import type { StateReader } from '../../lib/runtime/store/table.js';
import { silentLog } from '../../lib/support/log.js';
import { defaultsOf } from '../../lib/support/settings/resolve.js';
import { MS_PER_DAY, MS_PER_HOUR, MS_PER_MINUTE, minuteOfMs } from '../../lib/support/time.js';
import { parseDetections } from '../../services/ingest/index.js';
import { examine } from '../../services/observer/index.js';
import { watchRule } from '../../services/scorer/index.js';
import { firesBurning, type FoundFire } from '../../services/tracker/index.js';
import { findWildfire } from '../../services/wildfires/index.js';
import { embeddedHost } from './hosts.js';
import type { Recording } from './recording.js';
import { tableOf } from './sources.js';

/** `quiet` stands for 48 hours of silence, and an old fire's GOES rows reach the scorer every half hour. */
const QUIET_MS = 47.5 * MS_PER_HOUR;

const isOpening = ({ kind }: Alert): boolean => kind === 'large-fire';

/** Whether this opens a wildfire that an earlier opening leads to by now. */
export async function isSecondOpening(
  state: StateReader,
  alert: Alert,
  earlier: readonly Alert[],
): Promise<boolean> {
  if (!isOpening(alert)) return false;
  for (const { wildfire_id } of earlier.filter(isOpening))
    if ((await findWildfire(state, wildfire_id))?.id === alert.wildfire_id) return true;
  return false;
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
