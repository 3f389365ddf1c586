// Keeps text from feeds, files and servers harmless in every channel.

/** Drops what could start a new header, reverse the text, or make XML ill-formed. */
export const oneLine = (text: string): string =>
  text.replace(/[\p{Cc}\p{Cs}\p{Zl}\p{Zp}\u202A-\u202E\u2066-\u2069\uFFFE\uFFFF]+/gu, ' ').trim();

/** Escapes each character, and ends with an ellipsis rather than pass `maxBytes` of UTF-8. */
export function clip(text: string, maxBytes: number, escape = (character: string) => character): string {
  const pieces = Array.from(text, escape);
  if (Buffer.byteLength(pieces.join('')) <= maxBytes) return pieces.join('');
  let room = maxBytes - Buffer.byteLength('…');
  return `${pieces.filter((piece) => (room -= Buffer.byteLength(piece)) >= 0).join('')}…`;
}

export const escapeMarkup = (text: string): string =>
  text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');
