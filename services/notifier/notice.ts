import { DISCLAIMER, type Alert } from '../../lib/domain/messages/alert.js';

const ACRES_PER_KM2 = 247.105;
/** Keeps a whole message within the 3,000 characters of a Slack section, and ntfy's 4,096 bytes. */
const MAX_DETAIL_BYTES = 2500;

/** An alert on its way to one audience. */
export interface Notice {
  alert: Alert;
  /** The watch areas for whose sake it is sent. */
  areas: string[];
  /** Whether this audience hears of the fire for the first time, which it may through a `growing` alert. */
  first: boolean;
}

/** A notice as plain text. Each channel escapes it for its own format. */
export interface Wording {
  /** One line. */
  title: string;
  details: string;
  /** Absent if the alert was raised with no public address. */
  link?: string;
}

/** Drops what could start a new header, reverse the text, or make XML ill-formed. */
export const oneLine = (text: string): string =>
  text.replace(/[\p{Cc}\p{Cs}\p{Zl}\p{Zp}\u202A-\u202E\u2066-\u2069\uFFFE\uFFFF]+/gu, ' ').trim();

/** Escapes each character, and ends with an ellipsis rather than pass `maxBytes` of UTF-8. */
export function clip(text: string, maxBytes: number, escape = (character: string) => character): string {
  const pieces = Array.from(text, escape);
  if (Buffer.byteLength(pieces.join('')) <= maxBytes) return pieces.join('');
  let room = maxBytes - Buffer.byteLength('…');
  return `${pieces.filter((piece) => (room -= Buffer.byteLength(piece)) >= 0).join('')}…`;
}

export const escapeMarkup = (text: string): string =>
  text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');

function headline({ alert: { kind }, first }: Notice): string {
  if (kind === 'test') return 'Test alert, no real fire';
  if (first || kind === 'large-fire') return 'Likely large fire';
  return { growing: 'Fire growing', quiet: 'Fire quiet' }[kind] ?? 'Fire update';
}

function chanceOf({ kind, probability }: Alert): string[] {
  if (probability === null || kind === 'quiet') return [];
  const percent = Math.round(probability * 100);
  return [`Chance of reaching 1,000 acres: ${percent > 99 ? 'over 99' : percent}%`];
}

/** `baseUrl` completes the link of an alert that was raised where no address was known, as in a backfill. */
export function withFullLink<Kind extends Alert>(alert: Kind, baseUrl = ''): Kind {
  return alert.link.startsWith('/') ? { ...alert, link: baseUrl + alert.link } : alert;
}

export function wordingOf(notice: Notice): Wording {
  const { alert } = notice;
  const areas = notice.areas.filter(Boolean);
  const acres = (alert.area_km2 * ACRES_PER_KM2).toLocaleString('en-US', { maximumSignificantDigits: 2 });
  const lines = [
    ...chanceOf(alert),
    `Size so far: about ${acres} acres (${alert.area_km2.toFixed(1)} km²), estimated from satellites`,
    `Centre: ${alert.latitude.toFixed(4)}, ${alert.longitude.toFixed(4)} (${alert.county}, ${alert.state})`,
    `Raised: ${alert.raised_at.slice(0, 16).replace('T', ' ')} UTC`,
    ...(areas.length > 0 ? [`Watch area: ${areas.join('; ')}`] : []),
    ...alert.reasons.map((reason) => `- ${reason}`),
  ];
  const isLink = /^https?:\/\//i.test(alert.link) && URL.canParse(alert.link);
  return {
    title: clip(oneLine(`${headline(notice)}: ${alert.place}`), 150),
    details: clip(lines.map(oneLine).join('\n'), MAX_DETAIL_BYTES),
    link: isLink ? new URL(alert.link).href : undefined,
  };
}

/** The whole message but its title. */
export function bodyOf({ details, link }: Wording): string {
  return [details, link, DISCLAIMER].filter(Boolean).join('\n\n');
}
