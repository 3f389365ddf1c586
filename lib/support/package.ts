import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

// This file sits in lib/support/ when tests load the source, and in dist/lib/support/ once built.
const parent = fileURLToPath(new URL('../..', import.meta.url));
const root = existsSync(join(parent, 'package.json')) ? parent : join(parent, '..');

/** The path of a file that ships with the package, such as a schema or a model. */
export function packagePath(...parts: string[]): string {
  return join(root, ...parts);
}

export const VERSION = (JSON.parse(readFileSync(packagePath('package.json'), 'utf8')) as { version: string })
  .version;
