import { existsSync, readFileSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { format } from 'prettier';
import { expect, test } from 'vitest';
import { loadCommands } from '../cli/program.js';
import { packagePath } from '../lib/support/package.js';
import { kebabName } from '../lib/support/settings/resolve.js';
import { appWith } from './support/app.js';

const read = (path) => readFileSync(packagePath(path), 'utf8');
const pages = readdirSync(packagePath('docs'))
  .filter((name) => name.endsWith('.md'))
  .map((name) => `docs/${name}`);

test('docs/api.md lists every route, and no other', async () => {
  const { paths } = await (await appWith()).get('/docs/json');
  const served = Object.entries(paths).flatMap(([path, methods]) =>
    Object.keys(methods).map((method) => `${method.toUpperCase()} ${path.replace(/\{(\w+)\}/g, ':$1')}`),
  );
  const listed = [...read('docs/api.md').matchAll(/^\| `((?:GET|POST|DELETE) \S+)`/gm)].map(
    ([, route]) => route,
  );
  expect(listed.sort()).toEqual(served.sort());
});

test('docs/settings.md lists every command, setting and flag (`npx vitest run test/docs -u` rewrites its tables)', async () => {
  const commands = await loadCommands();
  const nameOf = ({ usage }) => usage.split(' ')[0];
  const cell = (text) => text.replace(/[|*<]/g, '\\$&');
  const shown = (value) => (value === undefined || typeof value === 'object' ? '' : `\`${value}\``);
  const line = (key, setting, ...more) =>
    `| ${[`\`${key}\``, cell(setting.help), shown(setting.default), ...more].join(' | ')} |`;

  const settings = new Map();
  for (const command of commands) {
    for (const [key, setting] of Object.entries(command.settings)) {
      const row = line(kebabName(key), setting);
      settings.set(row, [...(settings.get(row) ?? []), nameOf(command)]);
    }
  }
  const tables = [
    '## Settings\n\n| Name | Meaning | Default | Commands |\n|-|-|-|-|',
    ...[...settings].sort().map(([row, names]) => `${row} ${names.join(', ')} |`),
    '\n## Commands',
    ...commands.flatMap(({ usage, summary, options }) => [
      `\n### \`emberline ${usage}\`\n\n${summary[0].toUpperCase()}${summary.slice(1)}.\n`,
      ...(Object.keys(options).length > 0 ? ['| Flag | Meaning | Default |\n|-|-|-|'] : []),
      ...Object.entries(options).map(([key, option]) => line(`--${kebabName(key)}`, option)),
    ]),
  ];
  const [prose] = read('docs/settings.md').split('## Settings\n');
  await expect(await format(prose + tables.join('\n'), { parser: 'markdown' })).toMatchFileSnapshot(
    packagePath('docs/settings.md'),
  );
});

test('the README names every page, and no link between files is broken', () => {
  expect(pages.filter((page) => !read('README.md').includes(`(${page})`))).toEqual([]);
  const broken = ['README.md', ...pages].flatMap((page) =>
    [...read(page).matchAll(/\]\((?!https?:|#)([^)#]+)/g)]
      .map(([, target]) => join(dirname(page), target))
      .filter((target) => !existsSync(packagePath(target))),
  );
  expect(broken).toEqual([]);
});
