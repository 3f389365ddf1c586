import { readFileSync, readdirSync, existsSync } from 'node:fs';
import { extname } from 'node:path';
import { UnavailableError } from '../../../lib/support/errors.js';
import { packagePath } from '../../../lib/support/package.js';
import type { Routes } from '../context.js';
import { fixedAnswer } from '../fixed-answer.js';

/** The page loads nothing from elsewhere, runs no inline code, and cannot be framed into dropping a file. */
const POLICY = [
  "default-src 'none'",
  ...['script', 'style', 'font', 'connect', 'img'].map((kind) => `${kind}-src 'self'`),
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
].join('; ');

const TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.txt': 'text/plain; charset=utf-8',
  '.json': 'application/json; charset=utf-8',
  '.svg': 'image/svg+xml',
  '.woff2': 'font/woff2',
};

const routes: Routes = (app) => {
  const folder = packagePath('dist', 'page');
  const options = { schema: { hide: true } };
  if (!existsSync(folder)) {
    app.get('/', options, () => {
      throw new UnavailableError('not_built', 'The page is not built. Run "npm run build", and start again.');
    });
    return;
  }
  app.addHook('onRequest', async (_request, reply) => {
    reply.headers({ 'content-security-policy': POLICY, 'referrer-policy': 'same-origin' });
  });
  for (const name of readdirSync(folder)) {
    const bytes = readFileSync(packagePath('dist', 'page', name));
    const isHashed = /-[A-Z0-9]{8}\./.test(name);
    app.get(
      name === 'index.html' ? '/' : `/assets/${name}`,
      options,
      fixedAnswer(
        TYPES[extname(name)],
        isHashed ? 'public, max-age=31536000, immutable' : 'no-cache',
        () => bytes,
      ),
    );
  }
};

export default routes;
