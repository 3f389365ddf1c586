import { parseStamp } from '../../formats/read/index.js';
import { readJsonLines } from './json-lines.js';
import type { RaisedAlert } from './score.js';

/** Throws the reason if the line is no alert. */
function alertOf(alert: Record<string, unknown>, number: number): RaisedAlert {
  const text = (key: string): string | undefined => (typeof alert[key] === 'string' ? alert[key] : undefined);
  const degrees = (key: string, most: number): number => {
    const value = alert[key];
    if (typeof value === 'number' && Math.abs(value) <= most) return value;
    throw new Error(`its ${key} is no number from -${most} to ${most}`);
  };
  const [kind, raisedAt] = [text('kind'), parseStamp(text('raised_at') ?? '')?.ms];
  if (kind === undefined) throw new Error('it has no kind');
  if (raisedAt === undefined) throw new Error('its raised_at is no time');
  const id = text('id') ?? `line ${number}`;
  return {
    id,
    kind,
    basis: text('basis') ?? 'forecast',
    raisedAt,
    latitude: degrees('latitude', 90),
    longitude: degrees('longitude', 180),
    openingId: text('opening_id') ?? id,
    place: text('place') ?? '',
    probability: typeof alert.probability === 'number' ? alert.probability : null,
  };
}

/** Reads one JSON alert a line, as `replay` writes them. A second delivery of an alert is not a second alert. */
export async function readAlerts(path: string): Promise<RaisedAlert[]> {
  const alerts = new Map<string, RaisedAlert>();
  for (const alert of await readJsonLines(path, 'alert', alertOf))
    if (!alerts.has(alert.id)) alerts.set(alert.id, alert);
  return [...alerts.values()];
}
