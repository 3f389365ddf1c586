import { describe, expect, test } from 'vitest';
import { embeddedHost } from '../../bench/soak/hosts.js';
import { falseQuiets } from '../../bench/soak/judge.js';
import { MS_PER_HOUR, isoOfMs } from '../../lib/support/time.js';
import { scratch } from '../support/cli.js';
import { needsSharedData } from '../support/needs.js';
import { expectSoakToHold } from './soak.js';

test('a quiet alert is false if its fire was seen in the 48 hours before, and the sources had told', async () => {
  const at = (hours) => Date.parse('2026-07-06T10:00Z') + hours * MS_PER_HOUR;
  const lineAt = (hours, offeredHours) => {
    const [, date, hour] = /(.*)T(\d\d)/.exec(isoOfMs(at(hours)));
    const text = `43.9,-122.8,${date},${hour}00,N20,n,2.0NRT,50,N`;
    return { source: 'J1_VIIRS', at: at(hours), seenAt: at(offeredHours), text };
  };
  const isFalse = async (raisedHours, ...later) => {
    const recording = { to: at(100), lines: [lineAt(0, 1), ...later] };
    const times = { raised_at: isoOfMs(at(raisedHours)), last_detected_at: isoOfMs(at(0)) };
    const quiet = { kind: 'quiet', latitude: 43.9, longitude: -122.8, ...times };
    return (await falseQuiets(recording, [quiet], 2 * MS_PER_HOUR)).length > 0;
  };
  expect(await isFalse(50)).toBe(false);
  expect(await isFalse(40)).toBe(true);
  expect(await isFalse(50, lineAt(24, 25))).toBe(true);
  expect(await isFalse(50, lineAt(24, 49))).toBe(false);
});

describe('on the real data', () => {
  needsSharedData();

  test('outages, bad replies and restarts change no total, and raise no false quiet and no second opening', () =>
    expectSoakToHold(embeddedHost(scratch())));
});
