import { spawnSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import rules from '../.dependency-cruiser.js';
import { packagePath } from '../lib/support/package.js';
import { scratch } from './support/cli.js';

/** A made-up tree in which each file named `bad` breaks one rule. */
const FILES = {
  'app/a.ts': 'export type A = 1;',
  'app/bad.ts': "import '../cli/a.js';",
  'app/bad-circle.ts': "import type { B } from './bad-partner.js'; export type A = B[];",
  'app/bad-partner.ts': "import type { A } from './bad-circle.js'; export type B = A[];",
  'app/bad-test.ts': "import '../test/a.js';",
  'cli/a.ts': "import type { S } from '../services/one/index.js'; import '../app/a.js';",
  'cli/bad.ts': "await import('../services/one/index.js');",
  'lib/bad.ts': "import type { A } from '../app/a.js';",
  'lib/domain/a.ts': '',
  'lib/domain/bad-files.ts': "import 'node:fs';",
  'lib/domain/bad-store.ts': "import '../runtime/a.js';",
  'lib/runtime/a.ts': "import 'node:fs';",
  'lib/support/bad.ts': "import '../domain/a.js';",
  'services/one/index.ts': "import './inside.js'; export type S = 1;",
  'services/one/inside.ts': '',
  'services/two/a.ts': "import '../one/index.js';",
  'services/two/bad.ts': "import '../one/inside.js';",
  'services/two/bad-wiring.ts': "import '../../app/a.js';",
  'test/a.ts': '',
  'web/bad.ts': "import '../services/one/index.js';",
};

test('each rule between the rooms catches an import that breaks it, and no other', () => {
  const cwd = scratch();
  for (const [path, source] of Object.entries(FILES)) {
    mkdirSync(dirname(join(cwd, path)), { recursive: true });
    writeFileSync(join(cwd, path), source);
  }
  const tool = packagePath('node_modules/dependency-cruiser/bin/dependency-cruise.mjs');
  const args = [tool, '.', '--config', packagePath('.dependency-cruiser.js'), '--output-type', 'json'];
  const { violations } = JSON.parse(
    spawnSync(process.execPath, args, { cwd, encoding: 'utf8' }).stdout,
  ).summary;
  expect(violations.map(({ rule }) => rule.name).sort()).toEqual(
    rules.forbidden.map(({ name }) => name).sort(),
  );
  expect(violations.filter(({ from }) => !from.includes('bad'))).toEqual([]);
});
