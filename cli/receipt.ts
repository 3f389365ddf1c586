import type { Receipt } from '../lib/runtime/stage.js';

const count = (rows: number): string => rows.toLocaleString('en-US');

export function describeReceipt({ read, accepted, duplicate, outside, rejected, replaced }: Receipt): string {
  return (
    `Read ${count(read)} rows: ${count(accepted)} accepted, ${count(duplicate)} duplicate, ` +
    `${count(outside)} outside the US, ${count(rejected)} rejected.` +
    (replaced > 0 ? ` Stored rows replaced by better ones: ${count(replaced)}.` : '')
  );
}
