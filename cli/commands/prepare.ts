import { printable } from '../../lib/support/log.js';
import { fileSize } from '../../lib/support/output.js';
import { text, toggle } from '../../lib/support/settings/setting.js';
import { defineCommand } from '../command.js';
import type { Prepared } from '../../app/prepare.js';
import { readSettings, topologySettings } from '../../app/settings.js';

const count = (value: number): string => value.toLocaleString('en-US');
const size = (bytes: number): string => `${fileSize(bytes)} (${count(bytes)} bytes)`;

function describe(
  { path, read, written, outside, rejected, input_bytes, parquet_bytes }: Prepared,
  paths: string[],
): string {
  const kind = paths.every((name) => /\.[ct]sv(\.\w+)?$/i.test(name)) ? 'CSV' : 'Input';
  const packed = paths.some((name) => /\.(gz|bz2|zip)$/i.test(name)) ? ', compressed' : '';
  return [
    `Wrote ${count(written)} of ${count(read)} rows to ${printable(path)}: ${count(outside)} outside the US, ${count(rejected)} rejected.`,
    ...(input_bytes === null ? [] : [`${kind} size: ${size(input_bytes)}${packed}`]),
    `Parquet size: ${size(parquet_bytes)}`,
  ].join('\n');
}

export default defineCommand({
  usage: 'prepare <path...>',
  summary: "add each detection's county, and write them all as one Parquet file",
  settings: { counties: topologySettings.counties, ...readSettings },
  options: {
    out: text('the file to write, or a folder to put it in (default: wildfiredb_ZIP)', 'path'),
    json: toggle('print the counts and sizes as JSON', false),
  },
  async run({ args, settings, options, log }) {
    const { prepare } = await import('../../app/prepare.js');
    const prepared = await prepare(args, { ...settings, out: options.out }, log);
    console.log(options.json ? JSON.stringify(prepared) : describe(prepared, args));
  },
});
