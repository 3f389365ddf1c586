// An alert as a message of OASIS's Common Alerting Protocol, version 1.2. A message is made from the log alone,
// since a reader that has seen its identifier never fetches it again.
import { ACRES_PER_KM2 } from '../../lib/domain/geo/distance.js';
import { DISCLAIMER, type Alert } from '../../lib/domain/messages/alert.js';
import { acresOfAlert, verdictOf } from '../../lib/domain/messages/verdict.js';
import { NO_WILDFIRE } from '../../lib/domain/wildfires/words.js';
import type { StateReader } from '../../lib/runtime/store/table.js';
import { MS_PER_DAY } from '../../lib/support/time.js';
import { alertsBefore, findAlert, type LoggedAlert } from './alert-log.js';
import { FEED_SEARCHED_ALERTS, markedTitle, xml } from './feed.js';
import { withFullLinks } from './notice.js';
import { subjectOf } from './words/phrases.js';
import { clip, oneLine } from './words/text.js';
import type { Units } from './words/units.js';
import { wordingOf } from './words/wording.js';

const NOT_OFFICIAL =
  'This is no official warning. It is made automatically, from satellites and incident lists.';
const NO_ALL_CLEAR = 'This ends the alert, and is no all-clear.';
const STATUSES = { live: 'Actual', replay: 'Exercise', simulated: 'Test' };

/** A fire can burn for weeks without news. This only clears the alert of one that became part of another. */
const LIFETIME_MS = 30 * MS_PER_DAY;
/** A fire's centre is not known better than this. */
const LEAST_RADIUS_KM = 1;
/** As the standard advises. */
const HEADLINE_BYTES = 160;

export interface CapOptions {
  baseUrl: string;
  units?: Units;
}

/** An element's name, and its text or children. One without either is left out. */
type Element = [name: string, content: string | undefined | Element[]];

function linesOf([name, content]: Element): string[] {
  if (!content) return [];
  if (typeof content === 'string') return [`<${name}>${xml(content)}</${name}>`];
  return [`<${name}>`, ...content.flatMap(linesOf).map((line) => `  ${line}`), `</${name}>`];
}

const pairOf = (name: string, valueName: string, value: string | number | null): Element => [
  name,
  value === null
    ? undefined
    : [
        ['valueName', valueName],
        ['value', String(value)],
      ],
];

/** CAP allows neither fractions of a second nor `Z`. */
const capTime = (ms: number): string => `${new Date(ms).toISOString().slice(0, 19)}-00:00`;

/** Spaces and commas part references, so no identifier may hold one. A replay raises the same ids as live data did. */
const identifierOf = ({ id, mode }: Alert): string =>
  `${mode === 'live' ? '' : `${mode}.`}${encodeURIComponent(oneLine(id))}`;

const senderOf = (baseUrl: string): string => `emberline@${new URL(baseUrl).host.replace(/[,&]/g, '-')}`;

const isEnding = ({ kind, reasons }: Alert): boolean => kind === 'quiet' || reasons.includes(NO_WILDFIRE);

/** Oldest first. The opening is there however long ago it was. */
async function earlierOf(state: StateReader, alert: LoggedAlert): Promise<Alert[]> {
  if (alert.id === alert.opening_id) return [];
  const opening = await findAlert(state, alert.opening_id);
  const between = Math.min(alert.sequence - (opening?.sequence ?? 0) - 1, FEED_SEARCHED_ALERTS);
  const recent = between > 0 ? await alertsBefore(state, alert.sequence, between) : [];
  return [
    ...(opening ? [opening] : []),
    ...recent.filter(({ opening_id }) => opening_id === alert.opening_id).reverse(),
  ];
}

/** A reader has dropped a cancelled alert, and could drop an update of it too. So a fire that flares up alerts afresh. */
function typeOf(alert: Alert, last: Alert | undefined): 'Alert' | 'Update' | 'Cancel' {
  if (isEnding(alert)) return 'Cancel';
  return last && !isEnding(last) ? 'Update' : 'Alert';
}

/** Of a large wildfire. Only an agency's size counts as observed. */
function certaintyOf(alert: Alert): string {
  if (isEnding(alert)) return 'Unknown';
  const verdict = verdictOf(alert);
  if (verdict === 'possible') return 'Possible';
  return verdict === 'large' && alert.size_source === 'official' ? 'Observed' : 'Likely';
}

function circleOf(alert: Alert): string {
  const acres = Math.max(acresOfAlert(alert), alert.seen_acres ?? 0);
  const km = Math.max(LEAST_RADIUS_KM, Math.sqrt(acres / ACRES_PER_KM2 / Math.PI));
  return `${alert.latitude.toFixed(4)},${alert.longitude.toFixed(4)} ${km.toFixed(1)}`;
}

function infoOf(alert: Alert, { baseUrl, units = 'us' }: CapOptions): Element[] {
  const notice = withFullLinks({ alert, areas: [], first: alert.id === alert.opening_id }, baseUrl);
  const { title, details, link } = wordingOf({ ...notice, units });
  const parameters = {
    official_warning: 'false',
    kind: alert.kind,
    wildfire_id: alert.wildfire_id,
    size_acres: alert.size_acres,
    size_source: alert.size_acres === null ? null : alert.size_source,
    containment: alert.containment,
    probability: alert.probability,
  };
  return [
    ['language', 'en-US'],
    ['category', 'Fire'],
    ['event', 'Wildfire (unofficial report)'],
    ['responseType', isEnding(alert) ? undefined : 'Assess'],
    // Emberline knows nothing of what a fire threatens, or when.
    ['urgency', 'Unknown'],
    ['severity', 'Unknown'],
    ['certainty', certaintyOf(alert)],
    ['expires', capTime(Date.parse(alert.raised_at) + LIFETIME_MS)],
    ['senderName', 'Emberline (no official source)'],
    ['headline', clip(markedTitle(alert, title), HEADLINE_BYTES)],
    ['description', [NOT_OFFICIAL, details, DISCLAIMER].join('\n\n')],
    ['instruction', 'Check with the fire agency or the local authorities before you act.'],
    ['web', link],
    ...Object.entries(parameters).map(([name, value]) => pairOf('parameter', name, value)),
    [
      'area',
      [
        ['areaDesc', oneLine(subjectOf(notice, units)) || 'Around the fire'],
        ['circle', circleOf(alert)],
        ...alert.geoids.map((geoid) => pairOf('geocode', 'SAME', `0${geoid}`)),
      ],
    ],
  ];
}

/** Undefined if the log has no such alert. */
export async function capMessage(
  state: StateReader,
  id: string,
  options: CapOptions,
): Promise<string | undefined> {
  const alert = await findAlert(state, id);
  if (!alert) return undefined;
  const earlier = await earlierOf(state, alert);
  const sender = senderOf(options.baseUrl);
  const sentOf = ({ raised_at }: Alert): string => capTime(Date.parse(raised_at));
  const elements: Element[] = [
    ['identifier', identifierOf(alert)],
    ['sender', sender],
    ['sent', sentOf(alert)],
    ['status', STATUSES[alert.mode]],
    ['msgType', typeOf(alert, earlier.at(-1))],
    ['scope', 'Public'],
    ['note', markedTitle(alert, isEnding(alert) ? `${NOT_OFFICIAL} ${NO_ALL_CLEAR}` : NOT_OFFICIAL)],
    ['references', earlier.map((one) => [sender, identifierOf(one), sentOf(one)].join()).join(' ')],
    ['incidents', identifierOf({ ...alert, id: alert.opening_id })],
    ['info', infoOf(alert, options)],
  ];
  return [
    '<?xml version="1.0" encoding="utf-8"?>',
    '<alert xmlns="urn:oasis:names:tc:emergency:cap:1.2">',
    ...elements.flatMap(linesOf).map((line) => `  ${line}`),
    '</alert>\n',
  ].join('\n');
}
