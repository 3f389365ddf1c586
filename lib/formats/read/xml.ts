import { Parser } from 'htmlparser2';
import iconv from 'iconv-lite';
import { LIMITS, damaged, megabytes, pastLimit } from './limits.js';

/** Names come without their namespace's prefix. */
export interface XmlHandler {
  open(name: string, attributes: Record<string, string | undefined>): void;
  /** `text` is what stood in the element after its last child. */
  close(name: string, text: string): void;
}

/** Small, since a few bytes of a sheet can stand for a whole row of cells. */
const SLICE_BYTES = 16_384;

const localName = (name: string): string => name.slice(name.indexOf(':') + 1);

/** Streams XML to `handler`, pausing after each slice so that the caller can pass on what it has gathered. */
export async function* walkXml(
  chunks: AsyncIterable<Buffer>,
  origin: string,
  handler: XmlHandler,
): AsyncGenerator<void> {
  let [depth, bytesSinceTag, text] = [0, 0, ''];
  const parser = new Parser(
    {
      onopentag(name, attributes) {
        if (++depth > LIMITS.xmlDepth)
          throw pastLimit(origin, 'the nesting of XML', `${LIMITS.xmlDepth} levels`);
        [bytesSinceTag, text] = [0, ''];
        handler.open(localName(name), attributes);
      },
      onclosetag(name) {
        depth--;
        handler.close(localName(name), text);
        [bytesSinceTag, text] = [0, ''];
      },
      ontext: (part) => (text += part),
    },
    { xmlMode: true },
  );
  let decoder: ReturnType<typeof iconv.getDecoder> | undefined;
  for await (const chunk of chunks) {
    decoder ??= iconv.getDecoder(
      /^<\?xml[^>]*encoding=["'](iso-8859-1|windows-1252)/i.test(chunk.toString('latin1', 0, 100))
        ? 'windows-1252'
        : 'utf8',
    );
    for (let at = 0; at < chunk.length; at += SLICE_BYTES) {
      if ((bytesSinceTag += SLICE_BYTES) > LIMITS.xmlElementBytes)
        throw pastLimit(origin, 'the size of one XML element', megabytes(LIMITS.xmlElementBytes));
      parser.write(decoder.write(chunk.subarray(at, at + SLICE_BYTES)));
      yield;
    }
  }
  if (depth > 0) throw damaged(origin, 'its XML ends before all elements are closed');
}

export async function readXml(
  chunks: AsyncIterable<Buffer>,
  origin: string,
  handler: Partial<XmlHandler>,
): Promise<void> {
  const slices = walkXml(chunks, origin, { open: () => undefined, close: () => undefined, ...handler });
  while (!(await slices.next()).done);
}
