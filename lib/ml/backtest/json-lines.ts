import { open } from 'node:fs/promises';
import { isRecord } from '../../formats/read/index.js';
import { InputError, messageOf } from '../../support/errors.js';

function recordOf(line: string): Record<string, unknown> {
  let parsed: unknown;
  try {
    parsed = JSON.parse(line);
  } catch {
    throw new Error('it is not JSON');
  }
  if (!isRecord(parsed)) throw new Error('it is not a JSON object');
  return parsed;
}

/** Reads a file that `replay` wrote, an object a line. `itemOf` throws the reason if a line is no `what`. */
export async function readJsonLines<Item>(
  path: string,
  what: string,
  itemOf: (record: Record<string, unknown>, number: number) => Item,
): Promise<Item[]> {
  const items: Item[] = [];
  const file = await open(path);
  try {
    let number = 0;
    for await (const line of file.readLines()) {
      number++;
      if (line.trim() === '') continue;
      try {
        items.push(itemOf(recordOf(line.trim()), number));
      } catch (error) {
        throw new InputError(
          `${path}, line ${number} is no ${what}: ${messageOf(error)}. "emberline replay" writes such files.`,
        );
      }
    }
  } finally {
    await file.close();
  }
  return items;
}
