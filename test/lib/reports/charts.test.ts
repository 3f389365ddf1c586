import fc from 'fast-check';
import { SaxesParser } from 'saxes';
import { expect, test } from 'vitest';
import {
  INTENSITY_COLORS,
  choropleth,
  intensityBreaks,
  monthsByYear,
  rankedBars,
  timeline,
} from '../../../lib/reports/charts/index.js';
import { renderPng, renderSvg } from '../../../lib/reports/charts/render.js';

/** Throws unless the SVG is well-formed XML. */
function parse(chart) {
  const [texts, tags] = [[], []];
  const parser = new SaxesParser();
  parser.on('text', (text) => text.trim() && texts.push(text));
  parser.on('opentag', ({ name, attributes }) => tags.push({ name, ...attributes }));
  const svg = renderSvg(chart);
  parser.write(svg).close();
  return { svg, texts, tags };
}

const square = (x, y) => [
  [x, y],
  [x + 1, y],
  [x + 1, y + 1],
  [x, y + 1],
  [x, y],
];

test('bars are ranked, keep namesakes apart, and say when some are left out', () => {
  const rows = [5, 1200, 30].map((fire_intensity) => ({ name: 'Lake', fire_intensity }));
  const { texts, tags } = parse(rankedBars(rows, { limit: 2 }));
  expect(texts.filter((text) => /^[\d,]+ MW$/.test(text))).toEqual(['1,200 MW', '30 MW']);
  expect(texts).toContainEqual(expect.stringContaining('top 2 of 3'));
  const [first, second] = tags.filter((tag) => tag['aria-label'] === 'Lake');
  expect(first.width / second.width).toBeCloseTo(40, 0);
  expect(Number(first.y)).toBeLessThan(Number(second.y));
});

test('a month without detections is a zero on the line, and rows of one month add up', () => {
  const rows = ['2025-12', '2026-02', '2026-02'].map((period) => ({ period, fire_intensity: 4 }));
  const line = timeline(rows).marks.find((mark) => mark?.ariaLabel === 'line');
  expect(line.data.map((point) => [point.period, point.fire_intensity])).toEqual([
    ['2025-12', 4],
    ['2026-01', 0],
    ['2026-02', 8],
  ]);
});

test('each year has a line with its name', () => {
  const rows = [
    { year_month: '2025-03', fire_intensity: 9 },
    { year_month: '2026-08', fire_intensity: 2 },
  ];
  expect(parse(monthsByYear(rows)).texts).toEqual(expect.arrayContaining(['2025', '2026', 'Jan', 'Dec']));
});

test('a map is the same whichever way its rings run, and the worst county is darkest', () => {
  const mapOf = (turn) =>
    choropleth([
      { geoid: '06001', name: 'A', polygons: [[turn(square(-120, 35))]], fire_intensity: 5000 },
      { geoid: '06003', name: 'B', polygons: [[turn(square(-119, 35))]], fire_intensity: 0 },
    ]);
  const { svg, tags } = parse(mapOf((ring) => ring));
  expect(renderSvg(mapOf((ring) => ring.reverse()))).toBe(svg);
  const fills = tags.filter(({ name, fill }) => name === 'path' && fill).map(({ fill }) => fill);
  expect(fills).toEqual([INTENSITY_COLORS.at(-1), INTENSITY_COLORS[0]]);
  expect(intensityBreaks(5000)).toEqual([30, 100, 300, 1000, 3000]);
  expect(intensityBreaks(355_000)).toEqual([10, 100, 1000, 10_000, 100_000]);
});

test('every chart can be drawn with no rows', () => {
  for (const draw of [rankedBars, timeline, monthsByYear, choropleth]) {
    const { svg, texts } = parse(draw([], { title: 'Nothing' }));
    expect(texts).toContain('Nothing');
    expect(svg).not.toMatch(/NaN|undefined|Infinity/);
  }
});

test('any text stays text in an SVG', () => {
  const text = fc.oneof(fc.constant('"><script>&amp;]]>\u0000\ud800'), fc.string({ unit: 'binary' }));
  fc.assert(
    fc.property(text, (name) => {
      const { tags } = parse(rankedBars([{ name, fire_intensity: 1 }], { title: name, caption: name }));
      for (const tag of tags)
        expect(['svg', 'g', 'title', 'rect', 'text', 'tspan', 'line']).toContain(tag.name);
    }),
    { numRuns: 25 },
  );
});

test('a PNG shows its text, accents included', async () => {
  const draw = (title) => renderPng({ width: 200, height: 20, title });
  const [plain, accented] = [await draw('Dona Ana'), await draw('Doña Ana')];
  expect(plain.subarray(1, 4).toString()).toBe('PNG');
  expect(plain.equals(accented)).toBe(false);
  expect(accented.equals(await draw('Doça Ana'))).toBe(false);
});

test('a month without data is a break in the line, and a quiet one a zero', () => {
  const rows = ['2026-03', '2026-07'].map((year_month) => ({
    year_month,
    period: year_month,
    fire_intensity: 9,
  }));
  for (const draw of [timeline, monthsByYear]) {
    const { svg, tags } = parse(draw(rows, { isGap: (month) => month >= '2026-05' }));
    expect(tags.filter(({ name }) => name === 'circle')).toHaveLength(3);
    expect(svg).not.toContain('NaN');
  }
});
