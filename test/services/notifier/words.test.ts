import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { ALERT_DEFAULTS } from '../../../lib/domain/messages/alert.js';
import { DOUBTS } from '../../../lib/domain/wildfires/words.js';
import { isoOfMs } from '../../../lib/support/time.js';
import { bundleOf } from '../../../services/notifier/bundles.js';
import { entryOf } from '../../../services/notifier/situation/entry.js';
import { localTime, nextLocal } from '../../../services/notifier/words/local-time.js';
import { clip, escapeMarkup } from '../../../services/notifier/words/text.js';
import { wordingOf } from '../../../services/notifier/words/wording.js';
import { urgencyOf } from '../../../services/notifier/urgency.js';
import { REASONS } from '../../../services/scorer/index.js';
import { alertFor } from './support.js';

const messageOf = (fields = {}, more = {}) => ({
  alert: alertFor('a', 'large-fire', {
    name: 'Juniper Fire',
    place: 'Riverside, CA, 9 mi NE of Hemet',
    heading_degrees: 50,
    first_detected_at: '2026-07-06T03:10:00Z',
    last_detected_at: '2026-07-06T14:05:00Z',
    ...fields,
  }),
  areas: ['Grid'],
  first: true,
  ...more,
});

const nearest = { area: 'Grid', feature: 'Line 12', distance_km: 3.1, bearing_degrees: 225, source: 'polar' };
const weather = {
  wind_kmh: 24,
  gust_kmh: 48,
  wind_from_degrees: 230,
  humidity_percent: 11,
  red_flag: { event: 'Red Flag Warning', in_effect: true, ends_at: '2026-07-07T03:00:00Z' },
};

describe('a message', () => {
  test('gives name, place, nearness, one size, direction, wind, local times and a link', () => {
    expect(wordingOf(messageOf({}, { nearest, weather }))).toEqual({
      title: 'Likely large fire 1.9 mi SW of Line 12: Juniper Fire (Riverside County, CA, 9 mi NE of Hemet)',
      details: [
        'Nearest: 1.9 mi SW of Line 12',
        'Size: about 690 acres (satellite estimate)',
        'Forecast: 80% chance of reaching 1,000 acres',
        'Spreading: towards the NE',
        'Wind: 15 mph from the SW, gusts to 30 mph; humidity 11% (NWS forecast)',
        'Red Flag Warning until Mon Jul 6, 20:00 PDT',
        'First seen: Sun Jul 5, 20:10 PDT',
        'Last seen: Mon Jul 6, 07:05 PDT',
        'Centre: 33.8000, -116.9000',
        'Watch area: Grid',
        '- It burned through the night.',
      ].join('\n'),
      link: 'https://fires.example.org/#/fires/a',
    });
  });

  test('in metric units has no other, and keeps to the time zone of its area', () => {
    const { title, details } = wordingOf(
      messageOf({}, { nearest, weather, units: 'metric', timeZone: 'UTC' }),
    );
    expect(title).toContain('3.1 km SW of Line 12: Juniper Fire (Riverside County, CA, 14 km NE of Hemet)');
    for (const text of ['about 280 hectares', 'reaching 400 hectares', '24 km/h', 'Jul 6, 14:05 UTC'])
      expect(details).toContain(text);
    expect(title + details).not.toMatch(/acre|\bmi\b|mph/);
  });

  test('never sets a chance of reaching 1,000 acres beside a size that has', () => {
    const size = fc.oneof(fc.integer({ min: 1, max: 300_000 }), fc.integer({ min: 990, max: 1010 }));
    fc.assert(
      fc.property(size, fc.constantFrom('official', 'estimate'), (size_acres, size_source) => {
        const { title, details } = wordingOf(messageOf({ size_acres, size_source }));
        const shown = Number(/^Size: (?:about )?([\d,]+)/m.exec(details)[1].replaceAll(',', ''));
        expect([details.includes('chance'), title.startsWith('Likely')]).toEqual([
          shown < 1000,
          shown < 1000,
        ]);
      }),
    );
  });

  test('of an incident without heat says so, with the official figures', () => {
    const listed = { basis: 'official', size_acres: 12_345, size_source: 'official', containment: 20 };
    const unseen = { fire_id: '', first_detected_at: null, last_detected_at: null };
    const { details } = wordingOf(messageOf({ ...listed, ...unseen }));
    expect(details).toContain('Size: 12,345 acres (official), 20% contained\n');
    expect(details).toContain('Not seen by satellite as of ');
  });

  test('of an alert that format 1 stored has one size too, and no MWh', () => {
    const reasons = [
      'GOES has measured about 90 MWh of heat from it.',
      'It has grown from about 1 to 2.8 km².',
    ];
    const { details } = wordingOf(messageOf({ ...ALERT_DEFAULTS, reasons }));
    expect(details).toContain('about 690 acres');
    expect(details).not.toMatch(/MWh|km²/);
  });

  test('does not say that a fire has reached a place on the word of GOES alone', () => {
    const at = (source) =>
      wordingOf(messageOf({}, { nearest: { ...nearest, distance_km: 0, bearing_degrees: null, source } }));
    expect(at('goes').title).toContain('at or close to Line 12');
    expect(at('polar').title).toContain('fire at Line 12');
  });

  test('does not call a fire likely to be large at less than even odds', () => {
    expect(wordingOf(messageOf({ probability: 0.4 })).title).toMatch(/^Possible large fire: /);
  });

  test('claims no chance where the rule gives none, and never certainty', () => {
    expect(wordingOf(messageOf({ probability: null })).details).not.toContain('chance');
    expect(wordingOf(messageOf({ probability: 0.999 })).details).toContain('over 99%');
  });

  test('gives no chance for a fire that was listed at 1,000 acres and then corrected down', () => {
    expect(wordingOf(messageOf({ probability: 1 })).details).not.toContain('chance');
  });

  test('does not call a contained fire burning', () => {
    const title = (containment) => wordingOf(messageOf({ already_burning: true, containment })).title;
    expect([title(95), title(100)].map((text) => text.includes('burning'))).toEqual([true, false]);
  });

  test('cites the last alert only to a channel that has had one', () => {
    const growing = { kind: 'growing', reasons: ['It is twice the size that the last alert gave.'] };
    const cites = (first) => wordingOf(messageOf(growing, { first })).details.includes('twice');
    expect([cites(true), cites(false)]).toEqual([false, true]);
  });

  test('names the fires that its own has run together with', () => {
    const line = (...others) => {
      const names = ['Own Fire', ...others];
      const whole = {
        wildfire_ids: names.map((_, at) => `w${at}`),
        names,
        size_acres: 9000,
        size_source: 'official',
      };
      const alert = { wildfire_id: 'w0', together: others.length > 0 ? whole : null };
      return /together with (.*?)\./.exec(wordingOf(messageOf(alert)).details)?.[1];
    };
    expect([line(), line(null), line('Ash Fire', null, 'Elm Fire', 'Oak Fire')]).toEqual([
      undefined,
      'another fire',
      'the Ash Fire, the Elm Fire, the Oak Fire and another fire',
    ]);
  });

  test('gives stock reasons once, and none that another line says', () => {
    const reasons = [DOUBTS.larger, REASONS.shared, REASONS.common, REASONS.goesOnly];
    const alert = { kind: 'growing', size_source: 'official', seen_acres: 9000, reasons };
    const given = (first) => wordingOf(messageOf(alert, { first })).details.match(/(?<=^- ).*/gm);
    expect([given(true), given(false)]).toEqual([[REASONS.goesOnly], null]);
  });

  test('of a flare-up does not say that the fire is growing', () => {
    const reasons = ['It is burning again after a quiet spell, in the same place or close by.'];
    expect(wordingOf(messageOf({ kind: 'growing', reasons }, { first: false })).title).toMatch(
      /^Fire burning again: /,
    );
  });

  test('names every fire that rides along, however little room there is for each', () => {
    const places = Array.from({ length: 8 }, (_, n) => ({ ...nearest, feature: `${'Long '.repeat(9)}${n}` }));
    const riders = Array.from({ length: 6 }, (_, n) => messageOf({ name: `No. ${n}` }, { places, nearest }));
    expect(wordingOf(messageOf({}, { places, riders })).details.match(/No\. \d/g)).toHaveLength(6);
  });

  test('leaves out a link that leads to no web page', () => {
    for (const link of ['/#/fires/a', 'javascript:void(0)'])
      expect(wordingOf(messageOf({ link })).link).toBeUndefined();
  });

  test('is clipped to its limit between characters and entities', () => {
    const text = fc.string({ unit: fc.constantFrom('a', '&', '<', 'ñ', '🔥'), maxLength: 30 });
    fc.assert(
      fc.property(text, fc.integer({ min: 3, max: 60 }), (whole, limit) => {
        const clipped = clip(whole, limit, escapeMarkup);
        expect(Buffer.byteLength(clipped)).toBeLessThanOrEqual(limit);
        expect(clipped).toMatch(/^(a|&amp;|&lt;|ñ|🔥)*…?$/u);
        expect(escapeMarkup(whole).startsWith(clipped.replace('…', ''))).toBe(true);
      }),
    );
  });
});

test('a digest too long for its channel keeps the nearest and largest fires, and counts the rest', () => {
  const notices = Array.from({ length: 40 }, (_, n) =>
    messageOf(
      { opening_id: `f${n}`, name: `No. ${n}`, size_acres: 100 * (n + 1) },
      n === 3 ? { nearest } : {},
    ),
  );
  const digest = bundleOf('digest', notices, 0);
  const { title, details } = wordingOf(digest);
  const shown = details.match(/No\. \d+/g);
  expect(title).toBe('Fire digest for Grid: 40 fires, 40 new');
  expect(shown.slice(0, 3)).toEqual(['No. 3', 'No. 39', 'No. 38']);
  expect(details.endsWith(`And ${40 - shown.length} more.`)).toBe(true);
  expect(wordingOf(digest, 100_000).details.match(/https:/g)).toHaveLength(40);
});

test('a digest says where a Red Flag Warning is in effect', () => {
  const detailsWith = (in_effect) => {
    const part = messageOf({}, { weather: { ...weather, red_flag: { ...weather.red_flag, in_effect } } });
    return wordingOf(bundleOf('digest', [part], 0)).details;
  };
  expect([true, false].map((is) => detailsWith(is).includes('Red Flag Warning'))).toEqual([true, false]);
});

describe('the next local time', () => {
  test.each([
    ['2026-03-07T16:00Z', 7 * 60, '2026-03-08T14:00:00Z'],
    ['2026-10-31T15:00Z', 7 * 60, '2026-11-01T15:00:00Z'],
    ['2026-03-08T05:00Z', 150, '2026-03-08T10:30:00Z'],
    ['2026-07-06T14:00Z', 7 * 60, '2026-07-07T14:00:00Z'],
  ])('after %s at minute %i in Los Angeles is %s', (now, minute, expected) => {
    expect(isoOfMs(nextLocal([minute], 'America/Los_Angeles', Date.parse(now)))).toBe(expected);
  });

  test('is within 25 hours, and on the clock as asked', () => {
    const now = fc.integer({ min: Date.parse('2026-01-01'), max: Date.parse('2027-01-01') });
    const zone = fc.constantFrom('America/Denver', 'America/Adak', 'Pacific/Guam', 'America/Phoenix');
    fc.assert(
      fc.property(now, zone, (from, timeZone) => {
        const due = nextLocal([7 * 60 + 30], timeZone, from);
        expect(localTime(isoOfMs(due), timeZone)).toContain('07:30');
        expect(due > from && due - from <= 25 * 3_600_000).toBe(true);
      }),
    );
  });
});

test('news of a contained member of a group is titled and ranked as the whole', () => {
  const together = {
    wildfire_ids: ['main', 'own'],
    names: ['Main Fire', 'Juniper Fire'],
    size_acres: 135_591,
    size_source: 'official',
  };
  const own = { wildfire_id: 'own', size_acres: 1816, size_source: 'official', containment: 100, together };
  const message = messageOf(own, { nearest, isJoining: true });
  const { title, details } = wordingOf(message);
  expect(title).toContain('joined by another: Main Fire and 1 more, 135,591 acres in all (');
  expect(details).toContain('News of: Juniper Fire\nSize: 1,816 acres (official), 100% contained');
  expect(urgencyOf(message)).toBe('normal');
});

test('a low chance at a place that has burned is explained, and only a higher one brings the caveat', () => {
  const detailsAt = (chance) => {
    const places = [{ ...nearest, distance_km: 0, bearing_degrees: null, chance }];
    return wordingOf(messageOf({ raised_at: '2026-07-12T00:00:00Z' }, { places, reach: { towns: [] } }))
      .details;
  };
  expect(detailsAt(null)).toContain(
    'at Line 12; chance of new burning there within a day: under 2%\nDistances are to all ground',
  );
  expect(detailsAt(null)).not.toContain('past fires');
  expect(detailsAt(0.1)).toContain('10 to 25%\nChances are learned from past fires');
});

test("a report says which growth and heat are the group's, and gives a contained fire no chance", () => {
  const together = {
    wildfire_ids: ['own', 'b'],
    names: ['Juniper Fire', 'Elm Fire'],
    size_acres: 900,
    size_source: 'official',
  };
  const entryAt = (containment) => {
    const { alert } = messageOf({ wildfire_id: 'own', together, containment });
    const lastSeenAt = Date.parse(alert.last_detected_at);
    const wildfire = { id: 'own', together, doubts: [], lastSeenAt, activeAt: Date.UTC(2026, 6, 8) };
    return entryOf({ wildfire, alert, group: 'large', growthAcres: 4500 }, 1, 'us', 'UTC');
  };
  const { seen, changes, notes } = entryAt(50);
  expect(seen).toBe(
    'Last seen Mon Jul 6, 14:05 UTC; the fires it has joined were last seen Wed Jul 8, 00:00 UTC',
  );
  expect(changes[0]).toMatch(/4,500 acres of new ground for its whole group/);
  expect([notes, entryAt(100).notes].map((lines) => lines.join().includes('chance of reaching'))).toEqual([
    true,
    false,
  ]);
});
