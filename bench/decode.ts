// The floor under a backfill: a process that decodes a file into columns with Emberline's reader, and no more.
import { readTable } from '../lib/formats/read/index.js';

let count = 0;
for await (const rows of readTable([process.argv[2]])) {
  for (const name of rows.names) rows.column(name);
  count += rows.length;
}
console.log(count);
