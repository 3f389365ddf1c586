import { list, text, type Setting } from '../../lib/support/settings/setting.js';

/** A scheme, a plain host name or address and a port: nothing that could end a rule of a header. */
const ORIGIN = /^https?:\/\/([a-z0-9-]+(\.[a-z0-9-]+)*|\[[0-9a-f:]+\])(:\d+)?$/;

/** As a browser writes it in `Origin`, or undefined for what is no address of the web. */
export function originOf(address: string): string | undefined {
  const origin = URL.canParse(address) ? new URL(address).origin : '';
  return ORIGIN.test(origin) ? origin : undefined;
}

function origins(help: string): Setting<string[]> {
  const listed = list(help, 'origin');
  const checked = (item: string): string => {
    const origin = item === '*' ? item : /^[^/]+\/\/[^/?#@]+\/?$/.test(item) && originOf(item);
    if (!origin) throw new Error(`must be origins such as https://news.example.org, or *, not "${item}"`);
    return origin;
  };
  return { ...listed, parse: (raw) => listed.parse(raw).map(checked) };
}

function basemap(help: string): Setting<string | undefined> {
  const typed = text(help, 'url|none');
  return {
    ...typed,
    parse(raw) {
      const value = typed.parse(raw) ?? '';
      if (value.toLowerCase() === 'none') return 'none';
      if (!originOf(value)) throw new Error('must be none, or an http or https URL with a plain host name');
      const { username, password } = new URL(value);
      if (username || password)
        throw new Error('must hold no user or password, since every viewer is sent it');
      return value;
    },
  };
}

export const pageSettings = {
  basemap: basemap(
    "the page's close maps: a MapLibre style, raster tiles with {z}/{x}/{y}, or none (default: OpenFreeMap and USGS)",
  ),
  basemapCredit: text('the credit to show with --basemap, if its style gives none', 'text'),
  basemapHosts: origins('other origins from which the style of --basemap loads tiles, fonts or icons'),
  allowOrigins: origins(
    "sites that may embed the page's compact views and read the API from a browser; * for all",
  ),
};
