// A report as one page that loads nothing, so it can be mailed, filed and printed.
import { xml } from '../feed.js';
import type { ReportEntry } from './entry.js';
import type { SituationMap } from './map.js';
import { NEWS, NO_PLACE, type Report } from './report.js';

const STYLE = `
@page { margin: 14mm; @bottom-right { content: counter(page) ' of ' counter(pages); font: 8pt sans-serif; } }
html { background: #fff; color: #111; font: 14px/1.4 Helvetica, Arial, sans-serif; }
body { max-width: 56rem; margin: 0 auto; padding: 1.5rem 1rem; overflow-wrap: break-word; }
h1 { font: bold 1.8rem/1.2 Georgia, serif; margin: 0; }
h2 { font-size: 1.1rem; margin: 1.3rem 0 0.3rem; break-after: avoid; }
p, ul, figure { margin: 0.45rem 0; }
ul { padding-left: 1.2rem; }
a { color: inherit; }
small, figcaption, footer, .dateline { color: #4a4a4a; font-size: 0.86rem; }
.warning { border: 2px solid #111; border-left-width: 8px; padding: 0.35rem 0.6rem; font-weight: bold; }
.summary strong { font-size: 1.2rem; }
svg { display: block; width: 100%; }
table { width: 100%; border-collapse: collapse; table-layout: fixed; }
th, td { text-align: left; vertical-align: top; padding: 0.25rem 0.6rem 0.25rem 0; }
thead th { font-size: 0.86rem; border-bottom: 1px solid #111; }
thead th:first-child { width: 2.2rem; }
thead th:nth-child(3) { width: 27%; }
tbody { border-bottom: 1px solid #ccc; }
tbody th { font-weight: normal; }
tbody, figure, li, footer { break-inside: avoid; }
.notes td { padding-top: 0; font-size: 0.86rem; }
table:not(.large) { font-size: 0.93rem; }
footer { margin-top: 1.3rem; }
@media screen and (max-width: 34rem) {
  thead { display: none; }
  tr { display: grid; grid-template-columns: 2rem 1fr; }
  tr > :nth-child(n + 2) { grid-column: 2; }
}
@media print { html { font-size: 9.5pt; } body { max-width: none; padding: 0; } a { text-decoration: none; } }
`;

const listOf = (lines: readonly string[]): string =>
  `<ul>${lines.map((line) => `<li>${xml(line)}</li>`).join('')}</ul>`;
const sentences = (parts: readonly string[]): string => xml(parts.map((part) => `${part}.`).join(' '));

function rowsOf({ number, name, place, size, seen, changes, notes, link }: ReportEntry): string {
  const title = `<strong>${xml(name)}</strong>`;
  return [
    `<tbody><tr><td>${number}</td>`,
    `<th scope="row">${link ? `<a href="${xml(link)}">${title}</a>` : title}<br><small>${xml(place)}</small></th>`,
    `<td>${xml(size)}<br><small>${xml(seen)}</small></td><td>${sentences(changes)}</td></tr>`,
    notes.length > 0 ? `<tr class="notes"><td></td><td colspan="3">${sentences(notes)}</td></tr>` : '',
    '</tbody>',
  ].join('');
}

const HEAD = `<thead><tr>${['No.', 'Fire', 'Size', 'In the last 24 hours'].map((name) => `<th scope="col">${name}</th>`).join('')}</tr></thead>`;

export function reportHtml(report: Report, map: SituationMap): string {
  const { title, places, news } = report;
  return [
    '<!doctype html>',
    '<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">',
    `<title>${xml(title)}</title><style>${STYLE}</style></head><body><main>`,
    `<h1>${xml(title)}</h1><p class="dateline">${xml(report.dateline)}, by Emberline</p>`,
    ...report.warnings.map((warning) => `<p class="warning">${xml(warning)}</p>`),
    `<p class="summary"><strong>${xml(report.headline)}.</strong> ${xml(report.summary.join(' '))}</p>`,
    `<figure>${map.svg}<figcaption>${xml(map.key)}</figcaption></figure>`,
    ...(places
      ? ['<h2>Places in range</h2>', places.length > 0 ? listOf(places) : `<p>${NO_PLACE}</p>`]
      : []),
    ...(news.length > 0 ? [`<h2>${NEWS}</h2>`, listOf(news)] : []),
    ...report.sections.flatMap(({ group, title: heading, entries }) => [
      `<h2>${xml(heading)}</h2><table class="${group}">${HEAD}`,
      ...entries.map(rowsOf),
      '</table>',
    ]),
    `<h2>Sources</h2>${listOf(report.sources)}`,
    `</main><footer>${xml(report.disclaimer)}</footer></body></html>\n`,
  ].join('\n');
}
