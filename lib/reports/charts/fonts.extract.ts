// The build runs this once, and ships the result in its place: see scripts/slim.js.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';

/** Inter's Latin letters in the two weights that charts use, as WOFF2 in base64. */
export default function chartFonts(): string[] {
  const { resolve } = createRequire(import.meta.url);
  return [400, 600].map((weight) =>
    readFileSync(resolve(`@fontsource/inter/files/inter-latin-${weight}-normal.woff2`), 'base64'),
  );
}
