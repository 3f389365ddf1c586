import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { emberline, emberlineJson, scratch } from '../support/cli.js';
import { FIRMS_HEADER, firmsCsv, line } from '../support/rows.js';

test('a mended row of CSV is loaded and leaves the rejected list, and one still bad stays on it once', async () => {
  const cwd = scratch();
  const bad = ['north,-116.7,2026-07-06,1000,N20,2.0NRT,5', '33.9,west,2026-07-06,1000,N20,2.0NRT,5'];
  writeFileSync(join(cwd, 'rows.csv'), `${firmsCsv(line(3))}${bad.join('\n')}\n`);
  await emberlineJson(['backfill', 'rows.csv', '--json'], { cwd });
  const rejected = async () => (await emberline(['rejected', '--format', 'jsonl'], { cwd })).stdout;
  writeFileSync(join(cwd, 'mended.jsonl'), (await rejected()).replace('"north,', '"33.8,'));

  expect((await emberline(['resend', 'mended.jsonl'], { cwd })).stderr).toContain(
    'a row of CSV needs --header',
  );
  const receipt = await emberlineJson(['resend', 'mended.jsonl', '--json', '--header', FIRMS_HEADER], {
    cwd,
  });
  expect(receipt).toEqual({ read: 2, accepted: 1, duplicate: 0, outside: 0, rejected: 1, replaced: 0 });
  expect(JSON.parse(await rejected())).toMatchObject({ raw: bad[1] });
  expect(await emberline(['resend', 'rows.csv'], { cwd })).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('rows.csv, line 1 is not a dead letter'),
  });
});
