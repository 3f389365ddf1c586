import { allRows, sortRows } from '../../support/radix.js';
import { startOfFeature, type Binned } from './bins.js';

const KEY_BITS = 22;

/**
 * The rows in Z-order of their bins. Rows that are alike share most leaves, so in this order a leaf's rows fill
 * whole lines of the processor's cache, where shuffled ones would each need a line of their own.
 */
export function neighbourOrder({ rows, bytes, edges }: Binned): Int32Array {
  const keys = new Int32Array(rows);
  const features = Math.min(edges.length, KEY_BITS);
  for (let feature = 0; feature < features; feature++) {
    const bins = edges[feature].length + 2;
    const keyOfBin = Int32Array.from({ length: bins }, (_, bin) => {
      let key = 0;
      for (let place = KEY_BITS - 1 - feature, parts = 2; place >= 0; place -= features, parts *= 2)
        key |= (Math.floor((bin * parts) / bins) & 1) << place;
      return key;
    });
    addKeys(keys, keyOfBin, bytes.subarray(startOfFeature(feature, rows)));
  }
  return sortRows(allRows(rows), keys);
}

function addKeys(keys: Int32Array, keyOfBin: Int32Array, bytes: Uint8Array): void {
  for (let row = 0; row < keys.length; row++) keys[row] |= keyOfBin[bytes[row << 2]];
}
