import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { beforeEach } from 'vitest';

/**
 * Skips every test of the enclosing suite, saying why, when something it needs is absent.
 * Under `.ci/run` nothing may be skipped, so there the tests fail instead.
 */
export function needs(present, reason) {
  if (present) return;
  if (!process.env.EMBERLINE_TEST_NO_SKIP) process.stderr.write(`Skipping tests: ${reason}\n`);
  beforeEach((context) => {
    if (process.env.EMBERLINE_TEST_NO_SKIP) throw new Error(`This test may not be skipped here: ${reason}`);
    context.skip(reason);
  });
}

export const sharedPath = (path = '') =>
  fileURLToPath(new URL(`../../../shared/data/${path}`, import.meta.url));

export const needsSharedData = () =>
  needs(existsSync(sharedPath()), 'the real data in ../shared/data is absent');

/** A small made-up list, layer or config. */
export const listCase = (name) => fileURLToPath(new URL(`../cases/lists/${name}`, import.meta.url));
