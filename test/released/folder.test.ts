import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { UPGRADES, openUpgraded } from '../../app/upgrades.js';
import { buildProgram, loadCommands } from '../../cli/program.js';
import { FolderStore } from '../../lib/runtime/store/folder.js';
import { transact } from '../../lib/runtime/store/transaction.js';
import { upgrade } from '../../lib/runtime/upgrade.js';
import { silentLog } from '../../lib/support/log.js';
import { findWildfires } from '../../services/wildfires/index.js';
import { appWith } from '../support/app.js';
import { scratch } from '../support/cli.js';
import { needs, sharedPath } from '../support/needs.js';
import { byId, losses, remade } from './recorded.js';

// Data folders that the releases wrote from real rows, each with its release's answers and flags.
const RELEASES = sharedPath('../released');
needs(existsSync(RELEASES), 'the released data folders in ../shared/released are absent');

const recorded = (format = 1) =>
  JSON.parse(gunzipSync(readFileSync(join(RELEASES, `${format}/answers.json.gz`))));

function unpacked(format) {
  const folder = scratch();
  const input = readFileSync(join(RELEASES, `${format}/data.tar.gz`));
  execFileSync('tar', ['xzf', '-'], { cwd: folder, input });
  return join(folder, 'data');
}

/** Upgrades a folder as far as its first few commits, as if the process had then been killed. */
async function interruptUpgrade(folder, commits, now) {
  const store = await FolderStore.openToWrite(folder);
  const killed = {
    beginUpgrade: async () => true,
    update: async (work) => (commits-- > 0 ? transact(store, work) : Promise.reject(new Error('killed'))),
  };
  await expect(upgrade(killed, UPGRADES, silentLog, now)).rejects.toThrow('killed');
  await store.close();
}

test.each([1, 2])(
  'a folder of format %i gives every answer that it gave then, though its upgrade was interrupted',
  async (format) => {
    const folder = unpacked(format);
    const { routes } = recorded(format);
    const clock = () => Date.parse(routes['/v1/rejections'][0]?.rejected_at ?? '2026-12-01');
    await interruptUpgrade(folder, 2, clock());
    const { get, runtime } = await appWith([], {
      store: await openUpgraded(folder, silentLog, clock()),
      clock,
    });
    try {
      for (const [url, then] of Object.entries(routes).filter(([url]) => url.startsWith('/v1/')))
        expect.soft(losses(byId(then), byId(await get(url)), remade(url)).slice(0, 5), url).toEqual([]);
    } finally {
      await runtime.close();
    }
  },
);

test('after an upgrade, no one is told again of a fire that they know', async () => {
  const { routes } = recorded(2);
  const answerOf = (route) => Object.entries(routes).find(([url]) => url.startsWith(route))[1];
  const known = answerOf('/v1/alerts');
  const now = Math.max(...known.map(({ raised_at }) => Date.parse(raised_at))) + 2 * 3_600_000;
  const store = await openUpgraded(unpacked(2), silentLog, now);
  const { runtime } = await appWith([], { store, clock: () => now });
  try {
    const ids = [...new Set(known.flatMap(({ incident_id }) => incident_id ?? []))];
    const listings = (await findWildfires(runtime.state, ids)).map(({ listing }) => listing);
    expect(listings.length).toBeGreaterThan(20);
    // The feed gives each of them again, an acre larger.
    const incidents = listings.map((one) => ({ ...one, seen_at: now, acres: one.acres + 1, sized_at: now }));
    const [{ outputs }] = await runtime.run([{ now, inputs: { incidents } }]);
    const toldAcres = ({ opening_id }) =>
      Math.max(...known.filter((one) => one.opening_id === opening_id).map((one) => one.size_acres));
    const isNews = (alert) =>
      alert.kind === 'quiet' || (alert.kind === 'growing' && alert.size_acres > toldAcres(alert));
    expect((outputs.alerts ?? []).filter((alert) => !isNews(alert))).toEqual([]);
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
