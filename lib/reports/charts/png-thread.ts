// Turns SVG into PNG. A national map takes seconds, which a service could not spare.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { Resvg, initWasm } from '@resvg/resvg-wasm';
import { answering } from '../../support/thread.js';
import chartFonts from './fonts.extract.js';

const ZOOM = 2;

await initWasm(readFileSync(createRequire(import.meta.url).resolve('@resvg/resvg-wasm/index_bg.wasm')));
// The WebAssembly build sees no system font, so a PNG is the same on every machine, with fonts or without.
const fontBuffers = chartFonts().map((font) => Buffer.from(font, 'base64'));

export default answering(async (svg: string) => {
  const font = { fontBuffers, defaultFontFamily: 'Inter', sansSerifFamily: 'Inter' };
  return new Resvg(svg, { fitTo: { mode: 'zoom', value: ZOOM }, font }).render().asPng();
});
