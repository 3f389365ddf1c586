import { firstAtLeast } from '../../support/sorted.js';
import { packedTable, type Table } from './table.js';

/** Many small values in one record, each under a number. A value stays as bytes, so changing one unpacks no other. */
export class Block {
  /** Ascending. */
  readonly ids: number[] = [];
  readonly values: Buffer[] = [];

  get size(): number {
    return this.ids.length;
  }

  get(id: number): Buffer | undefined {
    if (this.size === 0 || this.ids[this.size - 1] < id) return undefined;
    const at = firstAtLeast(this.ids, id);
    return this.ids[at] === id ? this.values[at] : undefined;
  }

  /** Without a value, deletes. */
  set(id: number, value: Buffer | undefined): void {
    const { ids, values, size } = this;
    const at = size === 0 || ids[size - 1] < id ? size : firstAtLeast(ids, id);
    const stored = at < size && ids[at] === id ? 1 : 0;
    if (!value) {
      ids.splice(at, stored);
      values.splice(at, stored);
    } else if (stored || at === size) {
      ids[at] = id;
      values[at] = value;
    } else {
      ids.splice(at, 0, id);
      values.splice(at, 0, value);
    }
  }
}

/** The version is that of the values too. */
export const blockTable = (name: string, version: number): Table<Block> =>
  packedTable(
    name,
    version,
    (out, { ids, values }) => {
      out.unsigned(ids.length);
      for (let at = 0; at < ids.length; at++) {
        out.unsigned(at === 0 ? ids[at] : ids[at] - ids[at - 1]);
        out.bytes(values[at]);
      }
    },
    (input) => {
      const block = new Block();
      for (let left = input.unsigned(), id = 0; left > 0; left--) {
        block.ids.push((id += input.unsigned()));
        block.values.push(input.bytes());
      }
      return block;
    },
  );
