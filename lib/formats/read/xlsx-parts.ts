// What a workbook's sheets share: their names, their texts, and which cells are dates (ECMA-376, part 1).
import { posix } from 'node:path';
import { LIMITS, damaged, megabytes, pastLimit } from './limits.js';
import type { Source } from './types.js';
import { readXml, type XmlHandler } from './xml.js';

export interface Workbook {
  sheets: { name: string; part: Source }[];
  texts: string[];
  /** For each style, whether it shows a number as a date or a time. */
  isDateStyle: boolean[];
  /** Older Excel for the Mac counts days from 1904. */
  isFrom1904: boolean;
}

/** About what a text costs beyond its letters. */
const TEXT_OVERHEAD_BYTES = 32;
/** Excel itself allows 65,490. */
const MAX_STYLES = 100_000;

const isBuiltInDate = (id: number): boolean =>
  (id >= 14 && id <= 22) || (id >= 27 && id <= 36) || (id >= 45 && id <= 47) || (id >= 50 && id <= 58);

const isDateFormat = (code: string): boolean =>
  /[ymdhs]/i.test(code.slice(0, 255).replace(/"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]/gi, ''));

function textsInto({ texts }: Workbook, origin: string): XmlHandler {
  let [item, bytes, isPhonetic] = ['', 0, false];
  return {
    open: (name) => (isPhonetic ||= name === 'rPh'),
    close(name, text) {
      if (name === 'rPh') isPhonetic = false;
      else if (name === 't' && !isPhonetic) item += text;
      else if (name === 'si') {
        // A copy, since a slice would keep all of the XML around it in memory.
        texts.push(Buffer.from(item).toString());
        item = '';
      }
      if ((bytes += name === 'si' ? TEXT_OVERHEAD_BYTES : text.length) > LIMITS.sharedTextBytes)
        throw pastLimit(origin, 'the size of its distinct texts', megabytes(LIMITS.sharedTextBytes));
    },
  };
}

function stylesInto({ isDateStyle }: Workbook): XmlHandler {
  const custom = new Map<number, boolean>();
  let section = '';
  return {
    open(name, { numFmtId, formatCode = '' }) {
      const id = Number(numFmtId ?? 0);
      if (name === 'numFmts' || name === 'cellXfs') section = name;
      else if (section === 'numFmts' && custom.size < MAX_STYLES) custom.set(id, isDateFormat(formatCode));
      else if (section === 'cellXfs' && name === 'xf' && isDateStyle.length < MAX_STYLES)
        isDateStyle.push(custom.get(id) ?? isBuiltInDate(id));
    },
    close(name) {
      if (name === section) section = '';
    },
  };
}

export async function readWorkbook(origin: string, parts: ReadonlyMap<string, Source>): Promise<Workbook> {
  const book: Workbook = { sheets: [], texts: [], isDateStyle: [], isFrom1904: false };
  const read = async (path: string, handler: Partial<XmlHandler>): Promise<void> => {
    const part = parts.get(path);
    if (!part) throw damaged(origin, `the workbook lacks its part ${path}`);
    await readXml(part.chunks(), origin, handler);
  };
  const links = new Map<string | undefined, { kind: string; path: string }>();
  await read('xl/_rels/workbook.xml.rels', {
    open(_, { Id, Type = '', Target = '' }) {
      if (links.size < LIMITS.archiveEntries)
        links.set(Id, { kind: posix.basename(Type), path: posix.resolve('/xl', Target).slice(1) });
    },
  });
  await read('xl/workbook.xml', {
    open(name, attributes) {
      if (name === 'workbookPr') book.isFrom1904 ||= /^(1|true)$/.test(attributes.date1904 ?? '');
      if (name !== 'sheet') return;
      const id = attributes[Object.keys(attributes).find((key) => key.endsWith(':id')) ?? ''];
      const link = links.get(id);
      if (link?.kind !== 'worksheet') return;
      links.delete(id);
      const part = parts.get(link.path);
      if (!part) throw damaged(origin, `the workbook lacks its part ${link.path}`);
      book.sheets.push({ name: (attributes.name ?? '').slice(0, 100), part });
    },
  });
  const pathOf = (wanted: string): string | undefined =>
    [...links.values()].find(({ kind, path }) => kind === wanted && parts.has(path))?.path;
  const [texts, styles] = [pathOf('sharedStrings'), pathOf('styles')];
  if (texts) await read(texts, textsInto(book, origin));
  if (styles) await read(styles, stylesInto(book));
  return book;
}
