// A report as plain text, for a terminal or a message.
import type { ReportEntry } from './entry.js';
import { NEWS, NO_PLACE, type Report } from './report.js';

const sentences = (parts: readonly string[]): string => parts.map((part) => `${part}.`).join(' ');

const headOf = ({ number, name, place }: ReportEntry): string => `${number}. ${name} (${place})`;

const lineOf = (entry: ReportEntry): string =>
  `${headOf(entry)}: ${sentences([entry.size, ...entry.changes])}`;

const blockOf = (entry: ReportEntry): string =>
  [
    headOf(entry),
    sentences([entry.size, entry.seen]),
    `In 24 hours: ${sentences(entry.changes)}`,
    sentences(entry.notes),
    entry.link,
  ]
    .filter(Boolean)
    .join('\n   ');

/** `most` bounds each list, and what it leaves out is counted. */
function layOut(report: Report, isBrief: boolean, most: (isMain: boolean) => number): string {
  const list = (title: string, lines: readonly string[], isMain: boolean): string[] => {
    const rest = lines.length - most(isMain);
    if (most(isMain) === 0) return [`${title}: ${lines.length}`];
    return [`${title}:`, ...lines.slice(0, most(isMain)), ...(rest > 0 ? [`And ${rest} more.`] : [])];
  };
  const { places, news, sources } = report;
  const dashed = (lines: readonly string[]): string[] => lines.map((line) => `- ${line}`);
  return [
    [report.dateline, ...report.warnings],
    [[`${report.headline}.`, ...report.summary].join(' ')],
    places && (places.length > 0 ? list('Places in range', dashed(places), true) : [NO_PLACE]),
    news.length > 0 ? list(NEWS, dashed(news), true) : null,
    ...report.sections.map(({ group, title, entries }) => {
      const isMain = group === 'large';
      const minor = (entry: ReportEntry): string =>
        `${lineOf(entry)} ${sentences([entry.seen, ...entry.notes])}`;
      return list(title, entries.map(isBrief ? lineOf : isMain ? blockOf : minor), isMain);
    }),
    sources.length > 1 ? list('Sources', dashed(sources), true) : sources,
  ]
    .flatMap((lines) => lines?.join('\n') ?? [])
    .join('\n\n');
}

/** All but the title and the disclaimer. To fit, it drops details, then the minor fires, then the ends of the other lists. */
export function reportDetails(report: Report, maxBytes = Infinity): string {
  const fits = (text: string): boolean => Buffer.byteLength(text) <= maxBytes;
  const whole = layOut(report, false, () => Infinity);
  if (fits(whole)) return whole;
  // No line is shorter than this, which bounds the search.
  const longest = Math.ceil(maxBytes / 20);
  for (let most = longest; most >= 0; most--) {
    const text = layOut(report, true, (isMain) => (isMain ? Infinity : most));
    if (fits(text)) return text;
  }
  for (let most = longest; ; most--) {
    const text = layOut(report, true, (isMain) => (isMain ? most : 0));
    if (fits(text) || most === 0) return text;
  }
}

export const reportText = (report: Report): string =>
  `${report.title}\n${reportDetails(report)}\n\n${report.disclaimer}\n`;
