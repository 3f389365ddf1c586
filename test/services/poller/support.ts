import { once } from 'node:events';
import { createServer } from 'node:http';
import { Registry } from 'prom-client';
import { onTestFinished, vi } from 'vitest';
import { defaultsOf } from '../../../lib/support/settings/resolve.js';
import { listSources, registerSourceMetrics, startPoller } from '../../../services/poller/index.js';
import { pollerSettings } from '../../../services/poller/settings.js';
import { OPTIONAL_FEEDS } from '../../support/cli.js';
import { loaded } from '../../support/embedded.js';
import { FIRMS_HEADER, firmsCsv, row } from '../../support/rows.js';

export const NOW = Date.parse('2026-07-06T12:00Z');
export const HOUR = 3_600_000;

export const send =
  (status, body, headers = {}) =>
  (response) =>
    response.writeHead(status, headers).end(body);
export const rows = send(200, firmsCsv([row()]));
export const quiet = send(200, `${FIRMS_HEADER}\n`);

/** A local server, on which `replyTo(path, request)` chooses each reply and `now()` dates it. */
export async function feedServer(replyTo, now = Date.now) {
  const paths = [];
  const server = createServer((request, response) => {
    paths.push(request.url);
    response.setHeader('date', new Date(now()).toUTCString());
    replyTo(request.url, request)(response);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  return { paths, url: `http://127.0.0.1:${server.address().port}` };
}

/** Polls such a server: FIRMS, and what `options` turns on. They may be a function of its address. */
export async function polling(replyTo, options = {}) {
  const { paths, url } = await feedServer(replyTo, () => (serverNow ?? now)());
  const {
    now = () => NOW,
    serverNow,
    store,
    ...given
  } = typeof options === 'function' ? options(url) : options;
  const { runtime, totals, fires } = await loaded([], { clock: now, store });
  const [lines, registry] = [[], new Registry()];
  const published = vi.spyOn(runtime, 'publish');
  registerSourceMetrics(registry, runtime.state, now);
  const settings = {
    ...defaultsOf(pollerSettings),
    ...Object.fromEntries(
      OPTIONAL_FEEDS.flatMap((name) => [
        [name, false],
        [`${name}Url`, url],
      ]),
    ),
    firmsUrl: url,
    pollSeconds: 0.1,
    ...given,
  };
  const log = { info: (text) => lines.push(text), warn: (text) => lines.push(text) };
  const poller = await startPoller({ runtime, settings, registry, log, clock: now });
  onTestFinished(() => poller.stop());
  /** Waits until a source has this status, and passes `check`. */
  const source = (name, status, check = (_) => true) =>
    vi.waitUntil(
      async () =>
        (await listSources(runtime.state, now())).find(
          (found) => found.name === name && found.status === status && check(found),
        ),
      { timeout: 30_000, interval: 20 },
    );
  /** What the scorer has been told, oldest first. */
  const states = () =>
    published.mock.calls.flatMap(([{ sightings = [] }]) => sightings.flatMap(({ feeds }) => feeds ?? []));
  return { paths, lines, registry, runtime, totals, fires, source, states, stop: () => poller.stop() };
}
