import { join } from 'node:path';
import iconv from 'iconv-lite';
import sqlite from 'node-sqlite3-wasm';
import { expect, test } from 'vitest';
import { readTable, textsOf } from '../../../lib/formats/read/index.js';
import { scratch } from '../../support/cli.js';
import { csv, saved, writeParquet } from './samples.js';

const ROWS = [
  ['name', 'acres', 'slope'],
  ['Cañón Fire', '1200.5', '-3'],
  ['Oak', '7', '12'],
  ['Elk', '0.25', '8'],
  ['Ash', '', '1'],
];
const TABLE = {
  name: ['Cañón Fire', 'Oak', 'Elk', 'Ash'],
  acres: [1200.5, 7, 0.25, NaN],
  slope: [-3, 12, 8, 1],
  faults: [],
};

async function load(path, options = {}) {
  const table = { name: [], acres: [], slope: [], faults: [] };
  for await (const rows of readTable([path], options)) {
    if (rows.length === 0) continue;
    table.name.push(...textsOf(rows.column('name')));
    for (const name of ['acres', 'slope']) table[name].push(...rows.column(name).numbers());
    table.faults.push(...rows.faults);
  }
  return table;
}

const plain = csv(ROWS);

test.each(
  Object.entries({
    'nothing odd': plain,
    'a title and export details': `Fires of 2024\nExported,1 May\n\n${plain}`,
    'a padded title': `Fires,,\n,,\n${plain}`,
    'a comment': `# fires, by size, in 2024\n${plain}`,
    'decimal commas': csv(ROWS, ';').replace('1200.5', '1.200,5').replace('0.25', '0,25'),
    'spaces in thousands': plain.replace('1200', '1\u202f200'),
    'a code page': iconv.encode(plain, 'windows-1252'),
    'one stray byte in UTF-8': Buffer.concat([
      Buffer.from(plain.split('ó')[0]),
      Buffer.of(0xf3),
      Buffer.from(plain.split('ó')[1]),
    ]),
    'separate accents and no-break spaces': plain.normalize('NFD').replace(' ', '\u00a0'),
    'a row of units': plain.replace('\n', '\n-,acres,%\n'),
    'a row of dashes for units': plain.replace('\n', '\n,-,\n'),
    'a row of totals': `${plain}Total,1207.75,18\n`,
    'other spellings of its names': plain.replace('name,acres', ' Name ,ACRES'),
    'JSON records': JSON.stringify(
      ROWS.slice(1).map(([name, acres, slope]) => ({ name, acres: acres ? Number(acres) : null, slope })),
    ),
  }),
)('a table with %s gives its texts and numbers', async (_, content) => {
  expect(await load(saved('table', content))).toEqual(TABLE);
});

test('a row called Total is data unless it is the last', async () => {
  expect((await load(saved('table', plain.replace('Oak', 'Total')))).name).toContain('Total');
});

test('a comma that could mark decimals or thousands is not guessed', async () => {
  await expect(load(saved('table', 'name\tacres\tslope\nOak\t1,234\t3\n'))).rejects.toThrow(
    /"1,234" marks decimals or thousands/,
  );
});

test('Parquet reads only the columns that are asked for', async () => {
  const path = await writeParquet(join(scratch(), 'a'), `FROM read_csv('${saved('a.csv', plain)}')`);
  expect(await load(path)).toEqual(TABLE);
  for await (const rows of readTable([path], { columns: ['ACRES', 'absent'] })) {
    expect([rows.origin, rows.names, rows.column('name')]).toEqual([path, ROWS[0], undefined]);
  }
});

test('SQLite gives rows that are still in the log of an open database', async () => {
  const path = join(scratch(), 'fires.db');
  const database = new sqlite.Database(path);
  database.exec('PRAGMA locking_mode = EXCLUSIVE; PRAGMA journal_mode = WAL');
  database.exec("CREATE TABLE fires AS SELECT 'Oak' name, 7 acres, 12 slope");
  expect(await load(path).finally(() => database.close())).toMatchObject({ name: ['Oak'], acres: [7] });
});

test('SQLite gives the table that is named, whatever it is called, and lists them otherwise', async () => {
  const path = join(scratch(), 'fires.db');
  const database = new sqlite.Database(path);
  database.exec('CREATE TABLE "a""; --" (name TEXT, acres REAL, slope INTEGER); CREATE TABLE units (id)');
  for (const cells of ROWS.slice(1))
    database.run(
      'INSERT INTO "a""; --" VALUES (?, ?, ?)',
      cells.map((cell) => cell || null),
    );
  database.close();
  expect(await load(path, { table: 'a"; --' })).toEqual(TABLE);
  await expect(load(path)).rejects.toThrow(/needs one table to be named.*units/);
  await expect(load(path, { table: 'other' })).rejects.toThrow(/no table "other"/);
});
