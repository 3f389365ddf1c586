import type { PlotOptions } from '@observablehq/plot';

/** What the caller decides about any chart. */
export interface Frame {
  /** In pixels. Charts lay themselves out for widths from a phone's up. */
  width?: number;
  title?: string;
  subtitle?: string;
  caption?: string;
  /** Adds tooltips, which only a browser can show. */
  interactive?: boolean;
}

/** Vermilion, from the Okabe-Ito palette for colour-blind readers. All else is drawn in `currentColor`. */
export const ACCENT = '#d55e00';
export const FONT_FAMILY = 'Inter, system-ui, sans-serif';
export const INTENSITY_LABEL = 'Fire intensity (summed FRP, MW)';
export const DEFAULT_WIDTH = 800;

const compact = new Intl.NumberFormat('en-US', { notation: 'compact', maximumSignificantDigits: 3 });

/** `12.5K` */
export const shortNumber = (value: number): string => compact.format(value);

/** `12,480 MW` */
export const megawatts = (value: number): string =>
  `${value.toLocaleString('en-US', { maximumFractionDigits: value < 100 ? 1 : 0 })} MW`;

export function framed({ width = DEFAULT_WIDTH, title, subtitle, caption }: Frame): PlotOptions {
  return { width, title, subtitle, caption, style: { fontFamily: FONT_FAMILY, fontSize: '12px' } };
}
