import fc from 'fast-check';
import { describe, expect, test, vi } from 'vitest';
import { pruneBefore } from '../../../app/prune.js';
import { MemoryStore } from '../../../lib/runtime/store/memory.js';
import { completeThrough } from '../../../services/poller/catch-up.js';
import { gapsOf, settle } from '../../../services/poller/coverage.js';
import { clockAheadSeconds } from '../../../services/poller/index.js';
import { loaded } from '../../support/embedded.js';
import { firmsCsv, row } from '../../support/rows.js';
import { HOUR, NOW, polling, quiet, rows, send } from './support.js';

const DAY = 24 * HOUR;
const until = (check) => vi.waitUntil(check, { timeout: 30_000, interval: 20 });
const windowsOf = (paths, name) =>
  paths.filter((path) => path.includes(name)).map((path) => /_(\w{2,3})\.csv$/.exec(path)[1]);

describe('what a source has delivered', () => {
  test('after an empty reply the same days are shown as missing and asked for again, also after a restart', async () => {
    const store = new MemoryStore();
    const week = send(200, firmsCsv([row({ at: '2026-07-01T10:00Z' }), row()]));
    const replyWith = (long) => (path) =>
      !path.includes('J1_') ? quiet : path.includes('_7d') ? long : rows;
    const first = await polling(replyWith(send(200, '')), { store });
    const { error, missing } = await first.source('noaa-20', 'failing');
    expect(error).toMatch('the reply is empty');
    expect(missing).toContainEqual({
      part: 'USA_contiguous_and_Hawaii',
      from: '2026-06-29T12:00:00Z',
      to: '2026-07-05T12:00:00Z',
      retrying: true,
    });
    expect(await first.totals()).toMatchObject([{ detections: 1 }]);
    await first.stop();

    const second = await polling(replyWith(week), { store });
    expect(await second.source('noaa-20', 'ok')).toMatchObject({ missing: [] });
    expect(await second.totals()).toMatchObject([{ detections: 2 }]);
  });

  test('a small region that is always empty is asked again, without failing its source', async () => {
    const { source, paths } = await polling((path) => (path.includes('Alaska') ? send(200, '') : quiet));
    expect(await source('modis', 'ok')).toMatchObject({ missing: [{ part: 'Alaska', retrying: true }] });
    await until(() => windowsOf(paths, 'C6_1_Alaska').filter((window) => window === '7d').length > 1);
  });

  test('after an outage, the shortest window that covers it is asked for', async () => {
    let now = NOW;
    const { paths, source } = await polling(() => quiet, { now: () => now });
    for (const [hours, window] of [
      [1, '24h'],
      [30, '48h'],
      [50, '7d'],
    ]) {
      await source('landsat', 'ok', (found) => Date.parse(found.last_success_at) === now);
      paths.length = 0;
      now += hours * HOUR;
      await source('landsat', 'ok', (found) => Date.parse(found.last_success_at) === now);
      expect([...new Set(['24h', ...windowsOf(paths, 'LANDSAT')])].at(-1)).toBe(window);
    }
  });

  test('a day of HMS that fails is asked for again, and those that came are not', async () => {
    const header = send(200, 'Lon, Lat, YearDay, Time, Satellite, Method, Ecosystem, FRP\n');
    const reply = (path) => (!path.includes('hms_') ? quiet : path.includes('0702') ? send(200, '') : header);
    const { source, paths } = await polling(reply, { hms: true });
    expect((await source('hms', 'failing')).missing).toMatchObject([
      { from: '2026-07-02T00:00:00Z', to: '2026-07-03T00:00:00Z', retrying: true },
    ]);
    await until(() => paths.filter((path) => path.includes('0702')).length > 2);
    expect(paths.filter((path) => path.includes('0703'))).toHaveLength(1);
  });

  test('the gaps are just the moments that no delivery covers', () => {
    const moment = fc.integer({ min: 0, max: 30 });
    fc.assert(
      fc.property(fc.array(fc.tuple(moment, moment)), moment, moment, (spans, from, to) => {
        const coverage = { settled: [] };
        for (const span of spans) settle(coverage, span);
        const gaps = gapsOf(coverage, from, to);
        for (let at = 0.5; at < 30; at++) {
          const holds = ([start, end]) => start < at && at < end;
          expect(gaps.some(holds)).toBe(holds([from, to]) && !spans.some(holds));
        }
      }),
    );
  });
});

describe('what the scorer is told', () => {
  test('it is held from the start until the slowest source has had its attempt', async () => {
    const waiting = [];
    let modis = (response) => waiting.push(response);
    const { states, source } = await polling((path) => (path.includes('MODIS') ? modis : rows));
    await source('noaa-20', 'ok');
    await until(() => waiting.length > 0);
    expect(states()).toMatchObject([{ hold_until: NOW + 180_000, complete_through: 0 }]);
    waiting.forEach((modis = quiet));
    await until(() => states().at(-1).hold_until === null);
    expect(states().at(-1).complete_through).toBe(NOW);
  });

  test('a source that never answers holds it for a bounded time, and its silence proves nothing', async () => {
    const { states } = await polling((path) => (path.includes('MODIS') ? () => undefined : rows), {
      holdSeconds: 0.3,
    });
    await until(() => states().at(-1)?.hold_until === null);
    expect(states().at(-1).complete_through).toBe(0);
  });

  test('when feeds return after two days, it is held again, and the first of them does not speak for all', async () => {
    let [now, isUp] = [NOW, (_) => true];
    const { states, source } = await polling((path) => (isUp(path) ? quiet : send(503, '')), {
      now: () => now,
    });
    await until(() => states().at(-1)?.complete_through === NOW);
    isUp = () => false;
    for (const name of ['noaa-20', 'noaa-21', 'modis', 'landsat']) await source(name, 'failing');
    [now, isUp] = [NOW + 2 * DAY, (path) => path.includes('J1_')];
    await until(
      () => states().some((state) => state.hold_until > now) && states().at(-1).hold_until === null,
    );
    expect(states().at(-1).complete_through).toBe(NOW);
    isUp = () => true;
    await until(() => states().at(-1).complete_through === now);
  });

  test('a source that has been asked in vain for days no longer counts, unless no polar one is left', () => {
    const source = (heat, wholeAt, days) => ({
      feed: { heat },
      status: { parts: { all: { wholeAt, behindMs: days * DAY } } },
    });
    expect(completeThrough([source('polar', 9, 0), source('polar', 5, 2)])).toBe(5);
    expect(completeThrough([source('polar', 9, 0), source('polar', 5, 4)])).toBe(9);
    expect(completeThrough([source('other', 9, 0), source('polar', 5, 4)])).toBe(5);
  });
});

describe('a wrong clock', () => {
  test('that is three days fast is told, and the sources go by the true time', async () => {
    const { lines, states, source, runtime, registry } = await polling(() => rows, {
      now: () => NOW + 3 * DAY,
      serverNow: () => NOW,
    });
    expect(await source('modis', 'ok')).toMatchObject({ age_seconds: 7200, missing: [] });
    await until(() => states().at(-1).hold_until === null);
    expect(states().at(-1)).toMatchObject({ clock_ahead_ms: 3 * DAY, complete_through: NOW });
    expect(lines.filter((line) => line.includes('clock is 72.0 hours fast'))).toHaveLength(1);
    expect(await clockAheadSeconds(runtime.state, NOW + 3 * DAY)).toBe(259_200);
    expect(await registry.metrics()).toContain('emberline_clock_ahead_seconds 259200');
  });

  test('that is slow is told too, and costs no row', async () => {
    const fresh = send(200, firmsCsv([row({ at: '2026-07-06T13:30Z' })]));
    const { lines, totals } = await polling(() => fresh, { serverNow: () => NOW + 2 * HOUR });
    await until(() => lines.some((line) => line.includes('clock is 2.0 hours slow')));
    expect(await totals()).toMatchObject([{ detections: 1 }]);
  });

  test('is not inferred from a server whose own rows are later than its date', async () => {
    const { states, source } = await polling(() => rows, { serverNow: () => NOW - 3 * DAY });
    await until(() => states().at(-1)?.hold_until === null);
    expect(await source('modis', 'ok')).toMatchObject({ age_seconds: 7200 });
    await until(() => states().at(-1).clock_ahead_ms === 0);
  });

  test('a row from the future neither counts nor makes its source look fresh', async () => {
    const reply = send(200, firmsCsv([row(), row({ at: '2026-07-06T12:30Z' })]));
    const { source, totals } = await polling(() => reply);
    expect(await source('modis', 'ok')).toMatchObject({ age_seconds: 7200 });
    expect(await totals()).toMatchObject([{ detections: 1 }]);
  });
});

describe('rows from before the last pruning', () => {
  async function pollingPruned(at) {
    const store = new MemoryStore();
    const { runtime } = await loaded([[row({ at })]], { store });
    await pruneBefore(runtime, Math.floor(Date.parse(at) / DAY) + 1);
    const reply = send(200, firmsCsv([row({ at: '2026-07-04T10:00Z' }), row()]));
    return polling(() => reply, { store });
  }

  test('are counted in the status, and named in the log', async () => {
    const { source, lines } = await pollingPruned('2026-07-04T10:00Z');
    expect((await source('modis', 'ok')).behind_pruning).toEqual({ rows: 1, at: '2026-07-06T12:00:00Z' });
    await until(() => lines.some((line) => /modis sent rows from before the last pruning/.test(line)));
  });

  test("fail the source if they are today's", async () => {
    const { source } = await pollingPruned('2026-07-06T08:00Z');
    expect((await source('modis', 'failing')).error).toMatch(/today's rows lie before the last pruning/);
  });
});
