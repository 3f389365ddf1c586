import { expect } from 'vitest';
import { embeddedHost } from '../../bench/soak/hosts.js';
import { falseQuiets } from '../../bench/soak/judge.js';
import { readRecording } from '../../bench/soak/recording.js';
import { run } from '../../bench/soak/run.js';
import { CALM, troublesOf } from '../../bench/soak/troubles.js';
import { sharedPath } from '../support/needs.js';

const POLL_MS = 4 * 3_600_000;

/** A short form of `npm run soak`: five days of Arizona and New Mexico. */
export async function expectSoakToHold(host) {
  const [from, to] = ['2026-07-09', '2026-07-14'].map(Date.parse);
  const recording = await readRecording(sharedPath(), { from, to, box: [-115, 31, -103, 37] });
  const calm = await run(embeddedHost(), recording, CALM, POLL_MS);
  const { totals, alerts, secondOpenings, requests, unwell } = await run(
    host,
    recording,
    troublesOf(1, recording),
    POLL_MS,
  );
  expect(Object.keys(requests)).toEqual(
    expect.arrayContaining(['unreachable', 'empty', 'cut', 'cut without a length']),
  );
  expect(alerts.map(({ kind }) => kind)).toEqual(expect.arrayContaining(['large-fire', 'quiet']));
  expect(totals).toEqual(calm.totals);
  expect({ secondOpenings, unwell }).toEqual({ secondOpenings: [], unwell: [] });
  expect(await falseQuiets(recording, alerts, POLL_MS)).toEqual([]);
}
