import type { Receipt } from '../lib/runtime/stage.js';
import type { Removal } from '../services/ingest/index.js';

const count = (rows: number): string => rows.toLocaleString('en-US');

export function describeReceipt({ read, accepted, duplicate, outside, rejected, replaced }: Receipt): string {
  return (
    `Read ${count(read)} rows: ${count(accepted)} accepted, ${count(duplicate)} duplicate, ` +
    `${count(outside)} outside the US, ${count(rejected)} rejected.` +
    (replaced > 0 ? ` Stored rows replaced by better ones: ${count(replaced)}.` : '')
  );
}

export function describeRemoval(removal: Removal): string {
  const { read, removed, restored, absent, pruned, outside, rejected, dry_run } = removal;
  return (
    `Read ${count(read)} rows: ${count(removed)} ${dry_run ? 'would be ' : ''}removed, ${count(absent)} not stored, ` +
    (pruned > 0 ? `${count(pruned)} pruned, ` : '') +
    `${count(outside)} outside the US, ${count(rejected)} rejected. ` +
    `Rows that ${dry_run ? 'would ' : ''}count again: ${count(restored)}.` +
    (dry_run ? ' Nothing was changed.' : '')
  );
}
