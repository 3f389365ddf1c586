import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import fc from 'fast-check';
import { globSync } from 'tinyglobby';
import { expect, onTestFinished, test, vi } from 'vitest';
import '../../../../../lib/runtime/cluster/kafka/internals.js';
import { crc32c } from '../../../../../lib/runtime/cluster/kafka/crc32c.js';
import { packagePath } from '../../../../../lib/support/package.js';

const require = createRequire(import.meta.url);
const INTERNALS = 'lib/runtime/cluster/kafka/internals.ts';

/** The start of each file's SHA-256. When one differs, check `internals.ts` against the new file before renewing it. */
const RELIED_ON = {
  'consumer/batch': '04ee865724744159',
  'network/connectionPool': 'ecba4ba6fc4f2a6e',
  'network/requestQueue/index': 'b55986089c14f8f7',
  'protocol/encoder': '9977889e184a9e91',
  'protocol/requests/produce/v7/response': '0f806f21fcdbfadd',
};

test.each(Object.entries(RELIED_ON))("kafkajs's private %s is as it was when last read", (path, expected) => {
  const source = readFileSync(require.resolve(`kafkajs/src/${path}`));
  expect(createHash('sha256').update(source).digest('hex').slice(0, 16)).toBe(expected);
});

test('no private file of kafkajs is loaded but those', () => {
  const read = (path) => readFileSync(packagePath(path), 'utf8');
  const sources = globSync('{app,cli,lib,services}/**/*.ts', { cwd: packagePath() });
  expect(sources.filter((path) => read(path).includes('kafkajs/'))).toEqual([INTERNALS]);
  const loaded = Array.from(read(INTERNALS).matchAll(/load<.*>\(\s*'(.*)'/g), ([, path]) => path);
  expect(loaded).not.toEqual([]);
  for (const path of loaded) expect(Object.keys(RELIED_ON)).toContainEqual(expect.stringContaining(path));
});

test("the checksum gives CRC-32C's check value, and is kafkajs's for any bytes", () => {
  expect(crc32c(Buffer.from('123456789'))).toBe(0xe3069283);
  const theirs = require('kafkajs/src/protocol/recordBatch/crc32C');
  fc.assert(
    fc.property(fc.uint8Array({ maxLength: 100, size: 'max' }), fc.nat(7), (given, start) => {
      const bytes = Buffer.from(given).subarray(start);
      expect(crc32c(bytes)).toBe(theirs(bytes));
    }),
  );
});

test('an idle connection sets no timer, and a throttled request still gets one', () => {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const queue = new (require('kafkajs/src/network/requestQueue'))({ logger: { debug: () => undefined } });
  queue.checkPendingRequests();
  expect(vi.getTimerCount()).toBe(0);
  const sendRequest = vi.fn();
  queue.maybeThrottle(50);
  queue.push({ entry: { correlationId: 1 }, expectResponse: true, sendRequest });
  expect(sendRequest).not.toHaveBeenCalled();
  vi.advanceTimersByTime(60);
  expect(sendRequest).toHaveBeenCalledOnce();
});
