import fc from 'fast-check';
import { expect, test } from 'vitest';
import { allRows, sortRows } from '../../../lib/support/radix.js';
import { ByteReader, ByteWriter } from '../../../lib/runtime/store/bytes.js';

test('numbers and text read back as they were written', () => {
  const signed = fc.oneof(fc.integer(), fc.integer({ min: -(2 ** 52) + 1, max: 2 ** 52 - 1 }));
  const writer = new ByteWriter();
  fc.assert(
    fc.property(
      fc.oneof(
        fc.maxSafeNat(),
        fc.nat(52).chain((bits) => fc.constantFrom(2 ** bits - 1, 2 ** bits)),
      ),
      fc.array(signed),
      fc.string(),
      fc.constantFrom(1, 1, 1, 20_000),
      (count, list, word, times) => {
        writer.unsigned(count);
        writer.ascii(word.repeat(times));
        writer.signedList(list);
        const reader = new ByteReader(count % 2 ? writer.take() : writer.lend());
        writer.unsigned(count);
        writer.lend();
        expect([reader.unsigned(), reader.ascii(), reader.signedList()]).toEqual([
          count,
          word.repeat(times),
          list,
        ]);
        expect(() => reader.unsigned()).toThrow(/ends too soon/);
      },
    ),
  );
});

test('the radix sort agrees with a stable comparing sort', () => {
  fc.assert(
    fc.property(
      fc.array(fc.tuple(fc.integer({ min: -2, max: 2 }), fc.oneof(fc.integer(), fc.nat(1))), {
        size: 'medium',
      }),
      (pairs) => {
        const [a, b] = [0, 1].map((side) => Int32Array.from(pairs, (pair) => pair[side]));
        expect([...sortRows(allRows(pairs.length), a, b)]).toEqual(
          [...pairs.keys()].sort((x, y) => a[x] - a[y] || b[x] - b[y]),
        );
      },
    ),
  );
});
