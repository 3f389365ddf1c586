import { LIMITS, damaged, megabytes, pastLimit } from './limits.js';

const [QUOTE, COMMA, BACKSLASH, OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = Buffer.from('",\\[]{}');

/** The keys under which GeoJSON, Esri, pandas and web APIs keep their records. */
const LIST_KEY = /"(features|detections|data|records|rows|items|results)"\s*:\s*$/i;

/**
 * `envelope` is the object around a list of records, as far as it came before the list; `item` is one member
 * of the list; `whole` is a top-level object that holds no such list; `trailer` is the object's text after it.
 */
export interface Piece {
  kind: 'envelope' | 'item' | 'whole' | 'trailer';
  bytes: Buffer;
}

/** Cuts a stream of JSON into its records without parsing them, so that a file of any size can be read. */
export class JsonScanner {
  private pending: Buffer = Buffer.alloc(0);
  /** How much of `pending` has been looked at. */
  private at = 0;
  private depth = 0;
  private parts = 0;
  private inString = false;
  /** The depth at which commas part records, or 0 outside a list of them. */
  private listDepth = 0;
  private hadList = false;

  constructor(private readonly origin: string) {}

  *push(chunk: Buffer): Generator<Piece> {
    const data = Buffer.concat([this.pending, chunk]);
    let start = 0;
    let at = this.at;
    for (; at < data.length; at++) {
      const byte = data[at];
      if (this.inString) {
        if (byte === BACKSLASH) at++;
        else if (byte === QUOTE) this.inString = false;
      } else if (byte === OPEN_LIST || byte === OPEN_OBJECT) {
        if (++this.depth > LIMITS.jsonDepth)
          throw pastLimit(this.origin, 'the nesting of JSON', `${LIMITS.jsonDepth} levels`);
        if (this.depth <= Math.max(1, this.listDepth + 1)) this.parts = 0;
        if (++this.parts > LIMITS.jsonRecordParts)
          throw pastLimit(
            this.origin,
            'the number of lists and objects in one JSON record',
            LIMITS.jsonRecordParts,
          );
        if (this.depth === 1) [start, this.hadList] = [at, false];
        if (byte === OPEN_LIST && this.opensRecords(data, start, at)) {
          if (this.depth === 2)
            yield { kind: 'envelope', bytes: Buffer.concat([data.subarray(start, at), Buffer.from('[]}')]) };
          [this.listDepth, this.hadList, start] = [this.depth, true, at + 1];
        }
      } else if (this.depth === 0) {
        if (byte > 32 && byte !== COMMA) throw damaged(this.origin, 'it has text that is not JSON');
        start = at + 1;
      } else if (byte === QUOTE) this.inString = true;
      else if (byte === COMMA || byte === CLOSE_LIST || byte === CLOSE_OBJECT) {
        const endsItem = this.depth === this.listDepth;
        if (endsItem || (byte !== COMMA && this.depth === 1)) {
          if (endsItem && byte === CLOSE_OBJECT) throw damaged(this.origin, 'its JSON brackets do not match');
          this.checkSize(at - start);
          if (endsItem) yield { kind: 'item', bytes: data.subarray(start, at) };
          else yield { kind: this.hadList ? 'trailer' : 'whole', bytes: data.subarray(start, at + 1) };
          start = at + 1;
        }
        if (byte === COMMA) continue;
        if (endsItem) this.listDepth = 0;
        this.depth--;
      }
    }
    this.pending = data.subarray(start);
    this.at = at - start;
    this.checkSize(this.pending.length);
  }

  end(): void {
    if (this.depth > 0) throw damaged(this.origin, 'its JSON ends before all brackets are closed');
  }

  private opensRecords(data: Buffer, start: number, at: number): boolean {
    if (this.depth !== 2 || this.hadList) return this.depth === 1;
    return LIST_KEY.test(data.toString('latin1', Math.max(start, at - 64), at));
  }

  private checkSize(bytes: number): void {
    if (bytes <= LIMITS.jsonRecordBytes) return;
    throw pastLimit(this.origin, 'the size of one JSON record', megabytes(LIMITS.jsonRecordBytes));
  }
}
