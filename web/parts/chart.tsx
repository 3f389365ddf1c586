import { plot, type PlotOptions } from '@observablehq/plot';
import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { useSize } from '../hooks.js';

interface Props<Rows> {
  rows: Rows;
  draw: (rows: Rows, width: number) => PlotOptions;
}

/** A plot as wide as its column. It is drawn again only when its rows change, so a refresh keeps focus and tooltips. */
export function Chart<Rows>({ rows, draw }: Props<Rows>): VNode {
  const holder = useRef<HTMLDivElement>(null);
  const { width } = useSize(holder);
  useLayoutEffect(() => {
    if (width === 0) return;
    const drawing = plot(draw(rows, Math.floor(width)));
    // The Content-Security-Policy refuses Plot's inline style sheet; styles/panel.css stands in for it.
    drawing.querySelectorAll('style').forEach((sheet) => sheet.remove());
    // Plot's links are in the tab order once for the bar and once for its name.
    drawing.querySelectorAll('a > rect').forEach((bar) => bar.parentElement?.setAttribute('tabindex', '-1'));
    // Plot names each group by its kind of mark, which tells a listener nothing.
    drawing.querySelectorAll('g[aria-label]').forEach((marks) => marks.removeAttribute('aria-label'));
    drawing.setAttribute('role', drawing.querySelector('a') ? 'group' : 'img');
    holder.current?.replaceChildren(drawing);
  }, [JSON.stringify(rows), width]);
  return <div class="chart" ref={holder} />;
}
