import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { CELLS, CLEAN, HEADER, csv, parse, rewritten } from './samples.js';

const clean = (await parse(CLEAN)).records;
const ROWS = [HEADER, ...CELLS];
const each = (change) => ROWS.map((cells, row) => cells.map((cell) => (row === 0 ? cell : change(cell))));
const commas = each((cell) => (/^[-\d.]+$/.test(cell) ? cell.replace('.', ',') : cell));
const quote = (rows) => rows.map((cells) => cells.map((cell) => `"${cell}"`));
const dates = (format) => csv(quote(rewritten('acq_date', (cell) => format(...cell.split('-')))));
const times = (format) => csv(rewritten('acq_time', (cell) => format(cell.slice(0, 2), cell.slice(2))));
const withNote = (note) => ROWS.map((cells, row) => [row === 0 ? 'note' : note, ...cells]);
const MONTHS = { '03': 'Mar', 11: 'Nov' };

test('a clean file gives every field', () => {
  expect(clean[0]).toEqual({
    latitude: 39.12345,
    longitude: -121.5,
    acquired_at: Date.UTC(2025, 2, 4, 1, 30),
    satellite: 'NOAA-20',
    tier: 'nrt',
    frp_mw: 12.5,
    confidence: 'nominal',
    brightness_k: 330.5,
    daynight: 'night',
    source_type: null,
    copy: 0,
    geoid: null,
    first_seen: null,
    conditions: null,
  });
  expect(clean.slice(1)).toMatchObject([
    { acquired_at: Date.UTC(2025, 2, 14, 0, 3), satellite: 'NOAA-20', tier: 'urt', frp_mw: 1234.567 },
    { acquired_at: Date.UTC(2025, 10, 2, 23, 59), satellite: 'S-NPP', tier: 'standard', confidence: 'low' },
  ]);
});

test.each(
  Object.entries({
    'a byte-order mark': `\uFEFF${CLEAN}`,
    'UTF-16 and tabs': iconv.encode(csv(ROWS, '\t', '\r\n'), 'utf-16le', { addBOM: true }),
    'big-endian UTF-16 without a mark': iconv.encode(CLEAN, 'utf-16be'),
    'UTF-32': iconv.encode(CLEAN, 'utf-32le', { addBOM: true }),
    'a Western code page': iconv.encode(csv(withNote('Cañón')), 'windows-1252'),
    'a Japanese code page': iconv.encode(csv(withNote('表示')), 'cp932'),
    'old Mac line ends': csv(ROWS, ',', '\r'),
    "Python's doubled carriage returns": csv(ROWS, ',', '\r\r\n'),
    'no last line break': CLEAN.trim(),
    'semicolons and decimal commas': csv(commas, ';'),
    'tabs and decimal commas': csv(commas, '\t'),
    'quoted decimal commas': csv(quote(commas)),
    'thousands points': csv(commas, ';').replace('1234,567', '1.234,567'),
    'thousands commas': CLEAN.replace('1234.567', '"1,234.567"').replace('2359', '"2,359"'),
    pipes: csv(ROWS, '|'),
    padding: csv(ROWS, ' , '),
    'a sep= line': `sep=;\n${csv(ROWS, ';')}`,
    'upper case': CLEAN.toUpperCase(),
    'names as words': CLEAN.replace('acq_date,acq_time', 'Acq Date,Acq Time').replace('frp', 'FRP (MW)'),
    'columns in reverse': csv(ROWS.map((cells) => cells.toReversed())),
    "pandas' index": csv(ROWS.map((cells, row) => [row === 0 ? '' : row - 1, ...cells])),
    "R's row names": csv(ROWS.map((cells, row) => (row === 0 ? cells : [`"${row}"`, ...cells]))),
    "QGIS's projected X and Y": csv(ROWS.map((cells, row) => [row ? '-13525318,4739330' : 'X,Y', ...cells])),
    "QGIS's WKT": csv(ROWS.map(([y, x, ...rest], row) => [row ? `"POINT (${x} ${y})"` : 'WKT', ...rest])),
    'title and empty rows': `Fires, March 2025,,,\nSource: FIRMS\n\n${CLEAN.replace('N\n', 'N\n,,,\n  \n')},,,,\n`,
    'a row of units': CLEAN.replace('\n', '\ndeg,deg,K,km,-,UTC,-,-,-,MW,-\n'),
    'a row of totals': `${CLEAN}Total,,,,,,,,,1247.367,\n\n`,
    'a code fence': `\`\`\`csv\n${CLEAN}\`\`\`\n`,
    'a repeated header': csv([HEADER, CELLS[0], HEADER, ...CELLS.slice(1)]),
    'a delimiter after each row': csv(ROWS, ',', ',\n'),
    'notes with quotes and line breaks': csv(withNote('"a ""big"" one,\nsay"')),
    'stray quotes': csv(withNote('5" hose')),
    exponents: csv(rewritten('longitude', (cell) => Number(cell).toExponential())),
    'typographic minus signs': csv(rewritten('longitude', (cell) => cell.replace('-', '−'))),
    'negatives in brackets': csv(rewritten('longitude', (cell) => `(${cell.slice(1)})`)),
    'trailing minus signs': csv(rewritten('longitude', (cell) => `${cell.slice(1)}-`)),
    hemispheres: csv(rewritten('longitude', (cell) => `${cell.slice(1)}°W`)),
    'full-width text': CLEAN.replace('39.12345', '３９．１２３４５').replace('N20', 'Ｎ２０'),
    'whole numbers as floats': csv(each((cell) => (/^\d+$/.test(cell) ? `${Number(cell)}.0` : cell))),
    'times without zeros': times((hour, minute) => Number(hour + minute)),
    'times kept as text': times((hour, minute) => `="${hour}${minute}"`),
    'times with seconds': times((hour, minute) => `${Number(hour)}:${minute}:00`),
    'twelve-hour times': times((hour, minute) => `${hour % 12 || 12}:${minute} ${hour < 12 ? 'AM' : 'PM'}`),
    'times as fractions of a day': times((hour, minute) => ((hour * 60 + Number(minute)) / 1440).toFixed(6)),
    'month-first dates': dates((year, month, day) => `${Number(month)}/${Number(day)}/${year}`),
    'day-first dates': dates((year, month, day) => `${day}-${month}-${year}`),
    'two-digit years': dates((year, month, day) => `${day}/${month}/${year.slice(2)}`),
    'dotted dates': dates((year, month, day) => `${day}.${month}.${year} 00:00`),
    "QGIS's dates": dates((year, month, day) => `${year}/${month}/${day}`),
    'dates at local midnight': dates((year, month, day) => `${year}-${month}-${day}T00:00:00+02:00`),
    'compact dates': dates((year, month, day) => year + month + day),
    'month names': dates((year, month, day) => `${day}-${MONTHS[month]}-${year.slice(2)}`),
    'American long dates': dates((year, month, day) => `${MONTHS[month]} ${day}, ${year}`),
    "Excel's serial dates": dates((year, month, day) => Date.UTC(year, month - 1, day) / 864e5 + 25569),
    'epoch dates': dates((year, month, day) => Date.UTC(year, month - 1, day)),
  }),
)('a file with %s reads like the clean one', async (_, content) => {
  expect(await parse(content)).toMatchObject({ records: clean, rejections: [] });
});

describe('the order of day and month', () => {
  const withDates = (...texts) => csv([HEADER, ...texts.map((text) => CELLS[0].with(4, text))]);
  const firstDay = async (content, options) =>
    new Date((await parse(content, options)).records[0].acquired_at).toISOString().slice(0, 10);

  test('is settled by a single date, megabytes later', async () => {
    const rows = [HEADER, ...Array(40_000).fill(CELLS[0].with(4, '01/02/2025'))];
    expect(await firstDay(csv([...rows, CELLS[0].with(4, '13/02/2025')]))).toBe('2025-02-01');
  });

  test('is asked for by flag when nothing settles it', async () => {
    const content = withDates('01/02/2025', '03/02/2025');
    await expect(parse(content)).rejects.toThrow(/"01\/02\/2025".*ambiguous.*--date-order day-first/);
    expect(await firstDay(content, { dateOrder: 'day-first' })).toBe('2025-02-01');
    expect(await firstDay(content, { dateOrder: 'month-first' })).toBe('2025-01-02');
  });

  test('is not asked for when it makes no difference', async () => {
    expect(await firstDay(withDates('03/03/2025'))).toBe('2025-03-03');
  });

  test('follows the file when the flag contradicts it, and says so', async () => {
    const content = withDates('01/02/2025', '13/02/2025');
    expect(await firstDay(content, { dateOrder: 'month-first' })).toBe('2025-02-01');
    expect((await parse(content, { dateOrder: 'month-first' })).warnings).toEqual([
      expect.stringContaining('13/02/2025'),
    ]);
  });

  test('is refused when the column mixes both', async () => {
    await expect(parse(withDates('13/02/2025', '02/14/2025'))).rejects.toThrow(/mix day-first.*month-first/);
  });

  test('is asked for when two-digit years may come first', async () => {
    const content = withDates('25-03-01', '25-03-02', '25-03-03');
    await expect(parse(content)).rejects.toThrow(/year-first/);
    expect(await firstDay(content, { dateOrder: 'year-first' })).toBe('2025-03-01');
  });
});

describe('WildfireDB', () => {
  const header = 'x y Polygon_ID acq_date frp acq_time latitude longitude ELEV_mean TEMP_max'.split(' ');
  const rows = [
    [
      '-120.123456789012345',
      '38.5',
      '7',
      '2015-06-14',
      '4.5,66.2',
      '934,1114',
      '-2250208.4,-2250036.7',
      '2130341.3',
      '812.25',
      '',
    ],
    ['-119.5', '37.25', '8', '2015-06-15', '1.5', '2019', '-1719898.8', '2359507.2', '90.5', '30.5'],
  ];
  const expected = [
    {
      longitude: Number(rows[0][0]),
      latitude: 38.5,
      frp_mw: 4.5,
      acquired_at: Date.UTC(2015, 5, 14, 9, 34),
      conditions: { ELEV_mean: 812.25 },
    },
    {
      satellite: 'WildfireDB',
      tier: 'standard',
      frp_mw: 1.5,
      conditions: { ELEV_mean: 90.5, TEMP_max: 30.5 },
    },
  ];

  test.each([
    ['as published', csv([header, ...rows], '\t')],
    ['saved with commas', csv(quote([header, ...rows]))],
    ['saved with decimal commas', csv([header, ...rows], ';').replaceAll('.', ',')],
  ])('%s gives x and y, and the first of each list', async (_, content) => {
    expect(await parse(content)).toMatchObject({ records: expected, rejections: [] });
  });
});
