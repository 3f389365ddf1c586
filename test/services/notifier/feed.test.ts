import fc from 'fast-check';
import { expect, test } from 'vitest';
import { DISCLAIMER } from '../../../lib/domain/messages/alert.js';
import { EVERYWHERE, Extents, atomFeed, parseWatchAreas } from '../../../services/notifier/index.js';
import { alertFor, directory, parseFeed, pipeline } from './support.js';

async function feedOf(alerts, area = EVERYWHERE) {
  const { runtime, raise } = pipeline();
  await raise(...alerts);
  return parseFeed(
    await atomFeed(runtime.state, area, {
      baseUrl: 'https://here.example.org',
      path: '/feed',
      extents: new Extents(),
    }),
  );
}

test('an empty feed has all that Atom requires', async () => {
  expect(await feedOf([])).toMatchObject({
    id: 'urn:emberline:feed:*',
    title: 'Emberline fire alerts',
    updated: '1970-01-01T00:00:00Z',
    name: 'Emberline',
    self: 'https://here.example.org/feed',
    entries: [],
  });
});

test("an area's feed lists what its channels are sent, newest first", async () => {
  const [area] = await parseWatchAreas({ South: { states: 'CA', threshold: 0.7 } }, directory);
  const alerts = [
    alertFor('a', 'large-fire', { link: '/#/fires/a' }),
    alertFor('unlikely', 'large-fire', { probability: 0.5 }),
    alertFor('north', 'large-fire', { geoid: '41039', geoids: ['41039'] }),
    alertFor('replayed', 'large-fire', { mode: 'replay' }),
    alertFor('unlikely', 'quiet'),
    alertFor('a', 'quiet', { raised_at: '2026-07-09T00:00:00Z' }),
  ];
  const { entries, updated } = await feedOf(alerts, area);
  expect(updated).toBe('2026-07-09T00:00:00Z');
  expect(entries).toMatchObject([
    { id: 'urn:emberline:alert:a-quiet', title: 'Fire quiet: Riverside County, CA' },
    { link: 'https://here.example.org/#/fires/a', 'georss:point': '33.8000 -116.9000' },
  ]);
  expect(entries[1].content).toContain(DISCLAIMER);
});

test('a feed keeps the newest 100 alerts', async () => {
  const { entries } = await feedOf(Array.from({ length: 130 }, (_, n) => alertFor(`f${n}`)));
  expect([entries.length, entries[0].id]).toEqual([100, 'urn:emberline:alert:f129-large-fire']);
});

test('any text stays text, in the XML and in the HTML inside it', async () => {
  const unit = fc.oneof(
    fc.constantFrom('<b>', '&', '"', ']]>', '\0', '\n', '\ud800', '\uffff'),
    fc.string({ unit: 'binary', maxLength: 2 }),
  );
  const property = fc.asyncProperty(fc.string({ unit }), async (text) => {
    const fields = { place: text, county: text, reasons: [text], link: `https://example.org/?${text}` };
    const { entries } = await feedOf([alertFor('a', 'large-fire', fields)], { ...EVERYWHERE, name: text });
    expect(entries).toHaveLength(1);
    expect(entries[0].content.replaceAll('<br>', '')).not.toMatch(/[<>]/);
  });
  await fc.assert(property);
});
