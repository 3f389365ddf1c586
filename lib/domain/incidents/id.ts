import { createHash } from 'node:crypto';

const ID = /^[a-z0-9][a-z0-9-]{0,63}$/;

/** Stands for any text in a key or a link. */
export const digestOf = (text: string): string =>
  createHash('sha256').update(text).digest('hex').slice(0, 16);

/** IRWIN's ids come in braces and upper case in some years, and bare in others. */
export function incidentId(given: string): string {
  const id = given
    .trim()
    .replace(/^\{|\}$/g, '')
    .toLowerCase();
  return ID.test(id) ? id : digestOf(id);
}
