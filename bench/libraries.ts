// `npm run bench:libraries`: each reader of our own beside the fastest library for its job, on real rows.
import { execFileSync } from 'node:child_process';
import { createReadStream, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Writable, type Duplex } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { fileURLToPath } from 'node:url';
import { gunzipSync } from 'node:zlib';
import { JSONParser } from '@streamparser/json';
import { readSheet } from 'read-excel-file/node';
import { inferSchema, initParser, type Parser } from 'udsv';
import writeXlsx from 'write-excel-file/node';
import { bunzip2 } from '../lib/formats/read/bzip2.js';
import { readTable } from '../lib/formats/read/index.js';
import { packagePath } from '../lib/support/package.js';

const REPEATS = 3;
const CHUNKS = { highWaterMark: 2 ** 20 };

/** Each job gives a figure that both sides must agree on: the summed FRP, or the unpacked size. */
type Job = (path: string) => Promise<number>;

const NUMBERS = ['latitude', 'longitude', 'frp'];
const TEXTS = ['acq_date', 'acq_time', 'satellite'];

const ours: Job = async (path) => {
  let sum = 0;
  for await (const rows of readTable([path])) {
    for (const name of TEXTS) rows.column(name)?.coded();
    const [, , frp] = NUMBERS.map((name) => rows.column(name)?.numbers() ?? []);
    for (const value of frp) sum += value || 0;
  }
  return sum;
};

const udsv: Job = async (path) => {
  let [sum, positions] = [0, 0];
  let parser: Parser | undefined;
  let [latitude, longitude, frp] = [0, 0, 0];
  const onRow = (row: string[]): void => {
    positions += Number(row[latitude]) + Number(row[longitude]);
    sum += Number(row[frp]) || 0;
  };
  for await (const chunk of createReadStream(path, 'utf8') as AsyncIterable<string>) {
    if (!parser) {
      parser = initParser(inferSchema(chunk));
      [latitude, longitude, frp] = NUMBERS.map((name) =>
        parser!.schema.cols.findIndex((column) => column.name === name),
      );
    }
    parser.chunk<string[]>(chunk, parser.stringArrs, onRow);
  }
  parser?.end();
  return Number.isFinite(positions) ? sum : NaN;
};

const streamParser: Job = async (path) => {
  let sum = 0;
  const parser = new JSONParser({ paths: ['$.*'], keepStack: false });
  parser.onValue = ({ value }) => (sum += Number((value as { frp: number }).frp) || 0);
  for await (const chunk of createReadStream(path, CHUNKS)) parser.write(chunk as Buffer);
  return sum;
};

const readExcelFile: Job = async (path) => {
  const [header, ...rows] = await readSheet(path);
  return rows.reduce((sum, row) => sum + (Number(row[header.indexOf('frp')]) || 0), 0);
};

const ourBzip2: Job = async (path) => {
  let size = 0;
  for await (const chunk of bunzip2(createReadStream(path, CHUNKS))) size += chunk.length;
  return size;
};

const unbzip2: Job = async (path) => {
  let size = 0;
  const unpack = createRequire(import.meta.url)('unbzip2-stream') as () => Duplex;
  const count = (chunk: Buffer, _: unknown, done: () => void): void => {
    size += chunk.length;
    done();
  };
  await pipeline(createReadStream(path), unpack(), new Writable({ write: count }));
  return size;
};

const JOBS: Record<string, Job> = { ours, udsv, streamParser, readExcelFile, ourBzip2, unbzip2 };

interface Run {
  answer: number;
  cpuMs: number;
  peakMb: number;
}

/** The least of some runs, each in a fresh process. */
function measure(job: string, path: string): Run {
  const run = (): Run =>
    JSON.parse(
      execFileSync(process.execPath, [fileURLToPath(import.meta.url), job, path], { encoding: 'utf8' }),
    ) as Run;
  return Array.from({ length: REPEATS }, run).sort((a, b) => a.cpuMs - b.cpuMs)[0];
}

async function compare(folder: string): Promise<void> {
  const data = packagePath('..', 'shared', 'data');
  const [header, ...lines] = gunzipSync(readFileSync(join(data, 'season-2026', 'polar.csv.gz')))
    .toString()
    .trim()
    .split(/\r?\n/);
  const names = header.split(',');
  const cells = lines.map((line) =>
    line.split(',').map((cell) => (/^-?[\d.]+$/.test(cell) ? Number(cell) : cell)),
  );
  const [csv, json, xlsx] = ['a.csv', 'a.json', 'a.xlsx'].map((name) => join(folder, name));
  writeFileSync(csv, `${header}\n${`${lines.join('\n')}\n`.repeat(10)}`);
  writeFileSync(
    json,
    JSON.stringify(cells.map((row) => Object.fromEntries(row.map((cell, at) => [names[at], cell])))),
  );
  await writeXlsx([names, ...cells.slice(0, 100_000)]).toFile(xlsx);
  for (const [own, peer, path] of [
    ['ours', 'udsv', csv],
    ['ours', 'streamParser', json],
    ['ourBzip2', 'unbzip2', join(data, 'wildfiredb', 'wildfiredb_10k.csv.bz2')],
    ['ours', 'readExcelFile', xlsx],
  ]) {
    const [a, b] = [measure(own, path), measure(peer, path)];
    if (!(Math.abs(a.answer - b.answer) < 1))
      throw new Error(`${peer} gives ${b.answer}, and we give ${a.answer}.`);
    console.log(
      `${peer}: ${(b.cpuMs / a.cpuMs).toFixed(2)} times our CPU time (${b.cpuMs} ms, ${b.peakMb} MB; ours ${a.cpuMs} ms, ${a.peakMb} MB)`,
    );
  }
}

/** From Linux itself, since `maxRSS` would start at the parent's. */
const peakMb = (): number =>
  Math.round(Number(/VmHWM:\s*(\d+)/.exec(readFileSync('/proc/self/status', 'utf8'))?.[1]) / 1024);

const [job, path] = process.argv.slice(2);
if (job) {
  const before = process.cpuUsage();
  const answer = await JOBS[job](path);
  const { user, system } = process.cpuUsage(before);
  console.log(JSON.stringify({ answer, cpuMs: Math.round((user + system) / 1000), peakMb: peakMb() }));
} else {
  const folder = mkdtempSync(join(tmpdir(), 'emberline-bench-'));
  await compare(folder).finally(() => rmSync(folder, { recursive: true }));
}
