import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { csvLine } from '../../../lib/formats/write/csv.js';
import { redact } from '../../../lib/support/log.js';
import { readConfig, resolveSettings } from '../../../lib/support/settings/resolve.js';
import { number, secret } from '../../../lib/support/settings/setting.js';
import { isoOfDay, parseDay, parseDayRange } from '../../../lib/support/time.js';
import { scratch } from '../../support/cli.js';

const group = { pollSeconds: number('', 1, { min: 1, max: 9 }), apiToken: secret('') };

function resolve({ flags = {}, env = {}, file = '' }) {
  const path = join(scratch(), 'emberline.yaml');
  writeFileSync(path, file);
  return resolveSettings(group, { flags, env, config: readConfig(path, Object.keys(group)) });
}

test('a flag beats a variable, which beats the config file, which beats the default', () => {
  const [flags, env, file] = [{ pollSeconds: '4' }, { EMBERLINE_POLL_SECONDS: '3' }, 'poll-seconds: 2'];
  expect(
    [{ flags, env, file }, { env, file }, { file }, {}].map((given) => resolve(given).pollSeconds),
  ).toEqual([4, 3, 2, 1]);
});

test('a wrong setting is named with where it came from', () => {
  expect(() => resolve({ env: { EMBERLINE_POLL_SECONDS: 'soon' } })).toThrow(
    /EMBERLINE_POLL_SECONDS must be a number from 1 to 9, not "soon"/,
  );
  expect(() => resolve({ file: 'pol-seconds: 2' })).toThrow(/"pol-seconds", which is no setting/);
});

test('a secret is hidden from logs, and from the complaint about a broken config file', () => {
  resolve({ file: 'api-token: s3cret/value' });
  expect(redact('GET /s3cret%2Fvalue s3cret/value')).toBe('GET /[hidden] [hidden]');
  expect(() => resolve({ file: 'api-token: *other-secret' })).toThrow(/^(?![^]*other-secret)[^]*in quotes/);
  expect(() => resolve({ file: 'api-token: "other-secret' })).toThrow(/^(?![^]*other-secret)[^]*line 1/);
});

test('dates are ISO or month first, real, and in order', () => {
  expect(['2016-02-01', '02/01/2016', '2-1-2016'].map((text) => isoOfDay(parseDay(text, 'from')))).toEqual(
    Array(3).fill('2016-02-01'),
  );
  expect(() => parseDay('02/30/2016', '--to')).toThrow(/--to must be a real date/);
  expect(() => parseDayRange({ from: '2016-02-02', to: '2016-02-01' })).toThrow(/is after/);
});

test('text in CSV stays text in a spreadsheet', () => {
  expect(csvLine(['=1+1', '@a', '-3.5', -2, 'a,"b"', null])).toBe(`'=1+1,'@a,-3.5,-2,"a,""b""",\n`);
});
