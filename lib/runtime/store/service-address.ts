import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

/** How another process reaches the service that holds a data folder. Only the service's user can read it. */
export interface ServiceAddress {
  url: string;
  /** Made at each start. Whoever can read it could write to the folder anyway, and so needs no token. */
  key: string;
  /** Of Emberline. Batches travel in their form in memory, so both ends must be the same. */
  version: string;
  /** The id of the county boundaries in use. */
  boundaries: string;
}

const FORMAT = 1;
const pathIn = (folder: string): string => join(folder, 'service.json');

export function writeServiceAddress(folder: string, address: ServiceAddress): void {
  writeFileSync(pathIn(folder), JSON.stringify({ format: FORMAT, ...address }), { mode: 0o600 });
}

export function readServiceAddress(folder: string): ServiceAddress | undefined {
  try {
    const address = JSON.parse(readFileSync(pathIn(folder), 'utf8')) as ServiceAddress & { format: number };
    return address.format === FORMAT ? address : undefined;
  } catch {
    return undefined;
  }
}

export const forgetServiceAddress = (folder: string): void => rmSync(pathIn(folder), { force: true });
