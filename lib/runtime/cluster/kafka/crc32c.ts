// The checksum of a record batch. Node's own CRC-32 has another polynomial.

const POLYNOMIAL = 0x82f63b78;

/** For each of eight places in turn, what each byte there adds. */
const TABLE = new Int32Array(8 * 256);
for (let at = 0; at < TABLE.length; at++) {
  let crc = at < 256 ? at : TABLE[at - 256];
  for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? POLYNOMIAL : 0);
  TABLE[at] = crc;
}

const ofWord = (word: number, table: number): number =>
  TABLE[table + 768 + (word & 255)] ^
  TABLE[table + 512 + ((word >>> 8) & 255)] ^
  TABLE[table + 256 + ((word >>> 16) & 255)] ^
  TABLE[table + (word >>> 24)];

function addWords(crc: number, view: DataView): number {
  for (let at = 0, end = view.byteLength; at < end; at += 8)
    crc = ofWord(crc ^ view.getInt32(at, true), 1024) ^ ofWord(view.getInt32(at + 4, true), 0);
  return crc;
}

/** Eight bytes at a step, since every byte that a worker sends passes through it. */
export function crc32c(bytes: Buffer): number {
  const whole = bytes.length - (bytes.length % 8);
  let crc = addWords(-1, new DataView(bytes.buffer, bytes.byteOffset, whole));
  for (let at = whole; at < bytes.length; at++) crc = TABLE[(crc ^ bytes[at]) & 255] ^ (crc >>> 8);
  return ~crc >>> 0;
}
