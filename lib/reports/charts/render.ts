// Unlike the charts themselves, this needs Node.
import { plot, type PlotOptions } from '@observablehq/plot';
import { parseHTML } from 'linkedom';
import { callOnce } from '../../support/thread.js';
import type { ImageFormat } from './image-format.js';
import { FONT_FAMILY } from './style.js';

const PADDING_PX = 24;
const INK = '#1f1f1f';
const FAINT_INK = '#5c5c5c';

/** As much of the DOM as is used here. */
interface Node {
  nodeType: number;
  localName: string;
  textContent: string;
  attributes: Iterable<{ name: string; value: string }>;
  childNodes: Iterable<Node>;
  getAttribute(name: string): string | null;
}
const TEXT_NODE = 3;

const escapeXml = (text: string): string =>
  text.replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, ' ').replace(/[<>&"]/g, (mark) => `&#${mark.charCodeAt(0)};`);

/** The DOM's own serialiser writes HTML, which leaves `&` and `<` in attributes as they are. */
function toXml(node: Node): string {
  if (node.nodeType === TEXT_NODE) return escapeXml(node.textContent);
  const attributes = [...node.attributes].map(({ name, value }) => ` ${name}="${escapeXml(value)}"`);
  return `<${node.localName}${attributes.join('')}>${[...node.childNodes].map(toXml).join('')}</${node.localName}>`;
}

function wrap(text: string, letters: number): string[] {
  return text.split('\n').flatMap((paragraph) => {
    const lines: string[] = [];
    for (const word of paragraph.split(' ')) {
      const last = lines.length - 1;
      if (last >= 0 && lines[last].length + word.length < letters) lines[last] += ` ${word}`;
      else lines.push(word);
    }
    return lines;
  });
}

/** Plot sets titles and captions in HTML around its SVG. Here they become part of the image. */
export function renderSvg({ title, subtitle, caption, ...options }: PlotOptions): string {
  const { document } = parseHTML('<html></html>') as { document: unknown };
  const chart = plot(Object.assign(options, { document, figure: false })) as Node;
  const [width, height] = ['width', 'height'].map((name) => Number(chart.getAttribute(name)));

  const parts: string[] = [];
  let y = PADDING_PX;
  const write = (text: unknown, sizePx: number, weight: number, fill: string): void => {
    if (typeof text !== 'string') return;
    for (const line of wrap(text, width / (0.56 * sizePx))) {
      const look = `font-size="${sizePx}" font-weight="${weight}" fill="${fill}"`;
      parts.push(`<text x="${PADDING_PX}" y="${y + sizePx}" ${look}>${escapeXml(line)}</text>`);
      y += Math.round(sizePx * 1.45);
    }
  };
  write(title, 20, 600, INK);
  write(subtitle, 13, 400, FAINT_INK);
  const marks = [...chart.childNodes].filter(({ localName }) => localName !== 'style').map(toXml);
  const look = `font-size="12" text-anchor="middle" fill="currentColor" color="${INK}"`;
  parts.push(`<g transform="translate(${PADDING_PX},${y + 10})" ${look}>${marks.join('')}</g>`);
  y += height + 20;
  write(caption, 11, 400, FAINT_INK);

  const size = [width + 2 * PADDING_PX, y + PADDING_PX / 2];
  const name = typeof title === 'string' ? `<title>${escapeXml(title)}</title>` : '';
  return (
    `<svg xmlns="http://www.w3.org/2000/svg" width="${size[0]}" height="${size[1]}" viewBox="0 0 ${size.join(' ')}" ` +
    `role="img" font-family="${FONT_FAMILY}">${name}<rect width="100%" height="100%" fill="white"/>${parts.join('')}</svg>\n`
  );
}

export async function renderPng(options: PlotOptions): Promise<Buffer> {
  return Buffer.from(
    await callOnce<string, Uint8Array>('lib/reports/charts/png-thread.js', renderSvg(options)),
  );
}

/** Any plot as the bytes of an image. Its text may use Latin-1; a legend must be drawn with marks. */
export async function renderChart(options: PlotOptions, format: ImageFormat): Promise<Buffer> {
  return format === 'svg' ? Buffer.from(renderSvg(options)) : renderPng(options);
}
