import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { openUpgraded } from '../../app/upgrades.js';
import { buildProgram, loadCommands } from '../../cli/program.js';
import { silentLog } from '../../lib/support/log.js';
import { appWith } from '../support/app.js';
import { scratch } from '../support/cli.js';
import { needs, sharedPath } from '../support/needs.js';
import { REMADE, losses } from './recorded.js';

// A data folder that the first release wrote from real rows, with that release's answers and flags.
const RELEASE = sharedPath('../released/1');
needs(existsSync(RELEASE), 'the released data folder in ../shared/released is absent');

const recorded = () => JSON.parse(gunzipSync(readFileSync(join(RELEASE, 'answers.json.gz'))));

test('a folder of the first release gives every answer that it gave then', async () => {
  const folder = scratch();
  execFileSync('tar', ['xzf', '-'], { cwd: folder, input: readFileSync(join(RELEASE, 'data.tar.gz')) });
  const { routes } = recorded();
  const clock = () => Date.parse(routes['/v1/rejections'][0].rejected_at);
  const { get, runtime } = await appWith([], {
    store: await openUpgraded(join(folder, 'data'), silentLog, clock()),
    clock,
  });
  try {
    for (const [url, then] of Object.entries(routes).filter(([url]) => url.startsWith('/v1/')))
      expect(losses(then, await get(url), REMADE).slice(0, 5), url).toEqual([]);
  } finally {
    await runtime.close();
  }
});

/** What a client may rely on in a schema: each field, its type, and the values that it takes. */
function* promisesOf(schema, path) {
  for (const value of schema.enum ?? []) yield `${path} may be ${value}`;
  if (schema.type) yield `${path}: ${schema.type}`;
  for (const name of schema.required ?? []) yield `${path} always has ${name}`;
  for (const choice of schema.anyOf ?? []) yield* promisesOf(choice, path);
  if (schema.items) yield* promisesOf(schema.items, `${path}[]`);
  for (const [name, field] of Object.entries(schema.properties ?? {})) {
    yield `${path}.${name}`;
    yield* promisesOf(field, `${path}.${name}`);
  }
}

const operationsOf = ({ paths }) =>
  Object.entries(paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, operation]) => ({
      route: `${method} ${path}`,
      parameters: [],
      ...operation,
    })),
  );

const interfaceOf = (description) =>
  operationsOf(description).flatMap(({ route, parameters, responses }) => [
    route,
    ...parameters.flatMap(({ name, schema }) => [...promisesOf(schema, `${route}?${name}`)]),
    ...Object.entries(responses).flatMap(([status, { content = {} }]) =>
      Object.entries(content).flatMap(([type, { schema }]) => [
        ...promisesOf(schema, `${route} ${status} ${type}`),
      ]),
    ),
  ]);

test('every route, parameter and field of the first release is still described, and no limit is tighter', async () => {
  const [then, now] = [recorded().routes['/docs/json'], await (await appWith()).get('/docs/json')];
  const kept = new Set(interfaceOf(now));
  expect(interfaceOf(then).filter((promise) => !kept.has(promise))).toEqual([]);

  for (const { route, parameters } of operationsOf(then)) {
    for (const { name, required, schema } of operationsOf(now).find((one) => one.route === route)
      .parameters) {
      const old = parameters.find((one) => one.name === name);
      const where = `${route}?${name}`;
      if (required) expect(old?.required, where).toBe(true);
      if (!old) continue;
      expect(schema.default, where).toBe(old.schema.default);
      expect(schema.maximum ?? Infinity, where).toBeGreaterThanOrEqual(old.schema.maximum ?? Infinity);
    }
  }
});

test('every command of the first release still takes its flags', async () => {
  const { commands } = buildProgram(await loadCommands());
  for (const [name, flags] of Object.entries(recorded().flags)) {
    const taken = commands.find((command) => command.name() === name).options.map(({ long }) => long);
    expect(
      flags.filter((flag) => !taken.includes(flag)),
      name,
    ).toEqual([]);
  }
});
