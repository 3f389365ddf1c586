// apache-arrow trusts every count in a file's metadata, so one wrong byte can make it build a billion fields,
// and it takes a stream that was cut for a shorter one. All metadata is therefore walked first, on a budget.
import type { FileHandle } from 'node:fs/promises';
import { Schema } from 'apache-arrow';
import { DictionaryBatch } from 'apache-arrow/fb/dictionary-batch';
import { Footer } from 'apache-arrow/fb/footer';
import { Message } from 'apache-arrow/fb/message';
import { MessageHeader } from 'apache-arrow/fb/message-header';
import { RecordBatch } from 'apache-arrow/fb/record-batch';
import { Schema as StoredSchema } from 'apache-arrow/fb/schema';
import { ByteBuffer, type Encoding } from 'flatbuffers';

const FILE_MARK = 'ARROW1';
const CONTINUES = -1;
const LARGEST_METADATA_BYTES = 4 * 2 ** 20;
/** Sound metadata spends less than its size times `BUDGET`. */
const [BUDGET, ITEM_COST] = [8, 64];

class Metadata extends ByteBuffer {
  private left = BUDGET * this.capacity();

  override __vector_len(offset: number): number {
    const length = super.__vector_len(offset);
    this.spend(ITEM_COST * Math.abs(length));
    return length;
  }

  override __string(offset: number, encoding?: Encoding): string | Uint8Array {
    const text = super.__string(offset, encoding);
    this.spend(text.length);
    return text;
  }

  private spend(bytes: number): void {
    if ((this.left -= bytes) < 0) throw new Error('its metadata lists more than it holds');
  }
}

function checkBatch(batch: RecordBatch, mostRows: number): void {
  const lengths = Array.from({ length: batch.nodesLength() }, (_, at) => batch.nodes(at)!.length());
  const views = Array.from({ length: batch.variadicBufferCountsLength() }, (_, at) =>
    batch.variadicBufferCounts(at)!,
  );
  const buffers = batch.buffersLength();
  if (lengths.some((length) => length < 0 || length > mostRows) || batch.length() !== (lengths[0] ?? 0n))
    throw new Error('a batch counts more rows than it holds');
  if (views.some((count) => count < 0) || views.reduce((sum, count) => sum + count, 0n) > buffers)
    throw new Error('a batch counts more buffers than it holds');
}

/** Throws unless the file is safe to hand to the library. Tells whether it is in the file form, or a stream. */
export async function checkArrow(
  file: FileHandle,
  size: number,
  maxUnpackedBytes: number,
): Promise<'file' | 'stream'> {
  async function bytesAt(start: number, length: number): Promise<Buffer> {
    if (start < 0 || length < 0 || length > LARGEST_METADATA_BYTES || start + length > size)
      throw new Error('it ends before the mark of its end');
    return (await file.read(Buffer.alloc(length), 0, length, start)).buffer;
  }

  /** Gives where the message ends, and whether it is the mark at the end of a stream. */
  async function checkMessage(
    start: number,
    kinds: MessageHeader[],
  ): Promise<[end: number, isLast: boolean]> {
    const prefix = await bytesAt(start, 8);
    // Before Arrow 0.15, a message began with its length.
    const skip = prefix.readInt32LE(0) === CONTINUES ? 8 : 4;
    const length = prefix.readInt32LE(skip - 4);
    if (length === 0) return [start + skip, true];
    const message = Message.getRootAsMessage(new Metadata(await bytesAt(start + skip, length)));
    for (let at = message.customMetadataLength() - 1; at >= 0; at--) {
      message.customMetadata(at)!.key();
      message.customMetadata(at)!.value();
    }
    const bodyBytes = Number(message.bodyLength());
    if (bodyBytes < 0 || start + bodyBytes > size) throw new Error('it ends inside a batch');
    const type = message.headerType();
    if (!kinds.includes(type)) throw new Error('it has a message of the wrong kind');
    if (type === MessageHeader.Schema) Schema.decode(message.header(new StoredSchema()) as StoredSchema);
    else {
      const batch =
        type === MessageHeader.DictionaryBatch
          ? (message.header(new DictionaryBatch()) as DictionaryBatch).data()!
          : (message.header(new RecordBatch()) as RecordBatch);
      checkBatch(batch, batch.compression() ? maxUnpackedBytes : 8 * bodyBytes);
    }
    return [start + skip + length + bodyBytes, false];
  }

  if ((await bytesAt(0, FILE_MARK.length)).toString() !== FILE_MARK) {
    for (let at = 0, isLast = true; at < size || !isLast;)
      [at, isLast] = await checkMessage(
        at,
        isLast ? [MessageHeader.Schema] : [MessageHeader.DictionaryBatch, MessageHeader.RecordBatch],
      );
    return 'stream';
  }
  const footerEnd = size - FILE_MARK.length - 4;
  const tail = await bytesAt(footerEnd, size - footerEnd);
  if (!tail.toString('latin1').endsWith(FILE_MARK)) throw new Error('it ends before the mark of its end');
  const footer = Footer.getRootAsFooter(
    new Metadata(await bytesAt(footerEnd - tail.readInt32LE(), tail.readInt32LE())),
  );
  Schema.decode(footer.schema()!);
  const dictionaries = footer.dictionariesLength();
  const count = dictionaries + footer.recordBatchesLength();
  for (let at = 0, total = 0; at < count; at++) {
    const [block, kind] =
      at < dictionaries
        ? [footer.dictionaries(at), MessageHeader.DictionaryBatch]
        : [footer.recordBatches(at - dictionaries), MessageHeader.RecordBatch];
    const start = Number(block!.offset());
    const [end, isLast] = await checkMessage(start, [kind]);
    if (isLast || (total += end - start) > size) throw new Error('its list of batches is wrong');
  }
  return 'file';
}
