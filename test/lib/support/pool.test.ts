import { setImmediate as settle } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Pool } from '../../../lib/support/pool.js';

test('a pool never lends more than it has, lends in order, and gets all of it back whoever gives up', () =>
  fc.assert(
    fc.asyncProperty(
      fc.array(
        fc.record({ amount: fc.integer({ min: 1, max: 14 }), turns: fc.nat(3), leaves: fc.boolean() }),
      ),
      async (borrowers) => {
        const pool = new Pool(10);
        const served = [];
        let lent = 0;
        await Promise.all(
          borrowers.map(async ({ amount, turns, leaves }, index) => {
            const controller = new AbortController();
            if (leaves) void settle().then(() => controller.abort());
            const share = await pool.take(amount, controller.signal).catch(() => undefined);
            if (!share) return expect(leaves).toBe(true);
            served.push(index);
            expect((lent += Math.min(amount, 10))).toBeLessThanOrEqual(10);
            for (let turn = 0; turn < turns; turn++) await settle();
            lent -= Math.min(amount, 10);
            share.release();
          }),
        );
        expect(served).toEqual(served.toSorted((a, b) => a - b));
        expect([pool.used, pool.waiting]).toEqual([0, 0]);
      },
    ),
  ));
