// Turns SVG into PNG. A national map takes seconds, which a service could not spare.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { Resvg, initWasm } from '@resvg/resvg-wasm';
import { answering } from '../../support/thread.js';

const ZOOM = 2;

const read = (name: string): Buffer => readFileSync(createRequire(import.meta.url).resolve(name));

await initWasm(read('@resvg/resvg-wasm/index_bg.wasm'));
// The WebAssembly build sees no system font, so a PNG is the same on every machine, with fonts or without.
const fontBuffers = [400, 600].map((weight) =>
  read(`@fontsource/inter/files/inter-latin-${weight}-normal.woff2`),
);

export default answering(async (svg: string) => {
  const font = { fontBuffers, defaultFontFamily: 'Inter', sansSerifFamily: 'Inter' };
  return new Resvg(svg, { fitTo: { mode: 'zoom', value: ZOOM }, font }).render().asPng();
});
