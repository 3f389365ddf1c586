import { readFileSync, readdirSync, existsSync } from 'node:fs';
import { extname } from 'node:path';
import { UnavailableError } from '../../../lib/support/errors.js';
import { packagePath } from '../../../lib/support/package.js';
import type { PageSettings } from '../answers/page.js';
import { basemapsOf } from '../basemaps.js';
import type { Routes } from '../context.js';
import { fixedAnswer } from '../fixed-answer.js';
import { originOf } from '../page-settings.js';

/** The page runs no inline code, and loads nothing from elsewhere but its basemaps. */
function policyOf(mapOrigins: readonly string[], framers: readonly string[]): string {
  return [
    "default-src 'none'",
    ...['script', 'style', 'font', 'worker'].map((kind) => `${kind}-src 'self'`),
    ['connect-src', "'self'", ...mapOrigins].join(' '),
    // MapLibre hands fetched tiles to some browsers as blobs.
    ['img-src', "'self'", ...(mapOrigins.length > 0 ? ['data:', 'blob:', ...mapOrigins] : [])].join(' '),
    "base-uri 'none'",
    "form-action 'none'",
    `frame-ancestors ${framers.join(' ')}`,
  ].join('; ');
}

const TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.txt': 'text/plain; charset=utf-8',
  '.json': 'application/json; charset=utf-8',
  '.svg': 'image/svg+xml',
  '.woff2': 'font/woff2',
};

const routes: Routes = (app, { settings }) => {
  const folder = packagePath('dist', 'page');
  const options = { schema: { hide: true } };
  if (!existsSync(folder)) {
    app.get('/', options, () => {
      throw new UnavailableError('not_built', 'The page is not built. Run "npm run build", and start again.');
    });
    return;
  }
  const basemaps = basemapsOf(settings);
  const mapOrigins = [
    ...new Set(basemaps.flatMap(({ url }) => [originOf(url) ?? [], settings.basemapHosts].flat())),
  ];
  // The whole page can load files, so only the compact one may be framed.
  const [whole, compact] = [["'none'"], ["'self'", ...settings.allowOrigins]].map((framers) =>
    policyOf(mapOrigins, framers),
  );
  app.addHook('onRequest', async ({ routeOptions }, reply) => {
    reply.headers({
      'content-security-policy': routeOptions.url === '/embed' ? compact : whole,
      // Some tile servers refuse a request that does not say which site it is for.
      'referrer-policy': 'strict-origin',
    });
  });

  const serve = (path: string, type: string, bytes: Buffer): void => {
    const cacheControl = /-[A-Z0-9]{8}\./.test(path) ? 'public, max-age=31536000, immutable' : 'no-cache';
    app.get(
      path,
      options,
      fixedAnswer(type, cacheControl, () => bytes),
    );
  };
  for (const name of readdirSync(folder)) {
    const bytes = readFileSync(packagePath('dist', 'page', name));
    for (const path of name === 'index.html' ? ['/', '/embed'] : [`/assets/${name}`])
      serve(path, TYPES[extname(name)], bytes);
  }
  // A reload of the config can add the first channel or watch area.
  app.get('/assets/settings.json', options, (_, reply): PageSettings => {
    reply.header('cache-control', 'no-cache');
    return {
      basemaps,
      allow_origins: settings.allowOrigins,
      has_watch_areas: Object.keys(settings.watchAreas ?? {}).length > 0,
      has_channels: Object.keys(settings.channels ?? {}).length > 0,
    };
  });
};

export default routes;
