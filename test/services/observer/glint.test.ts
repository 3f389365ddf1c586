import { expect, test } from 'vitest';
import { DAY, RANGE, kinds, moved, patch, scans, service } from '../scorer/support.js';

/** Three pixels that outshine any fire for 20 minutes, a little later each day. */
const glint = (day) =>
  [0, 2, 4].flatMap((km) =>
    scans(day * DAY + 8.5 + day / 60, 1 / 3, { everyMinutes: 5, place: moved(RANGE, km), frp_mw: 3000 }),
  );

test('glint never alerts, and is known for static heat from its second day', async () => {
  const { send, scores } = await service();
  const flags = [];
  for (const day of [0, 1, 2, 4, 5]) {
    for (const row of glint(day).sort((a, b) => a.acquired_at - b.acquired_at))
      expect(await send([row])).toEqual([]);
    flags.push((await scores())[0].static_heat);
  }
  expect(flags).toEqual([false, true, true, true, true]);
});

test.each([
  ['GOES, in the very pixel and through its time', scans(3 * DAY + 7, 2)],
  ['polar rows', patch(3 * DAY + 10, 36, { place: moved(RANGE, -2) })],
])('a real fire beside glint alerts from %s', async (_, rows) => {
  const { send } = await service();
  for (const day of [0, 1, 2]) await send(glint(day));
  expect(kinds(await send(rows))).toEqual(['large-fire']);
});
