import { once } from 'node:events';
import { createServer } from 'node:http';
import PostalMime from 'postal-mime';
import { Registry } from 'prom-client';
import { SaxesParser } from 'saxes';
import { SMTPServer } from 'smtp-server';
import { onTestFinished, vi } from 'vitest';
import { CountyDirectory } from '../../../lib/domain/counties/directory.js';
import { silentLog } from '../../../lib/support/log.js';
import { EmbeddedRuntime } from '../../../lib/runtime/embedded/runtime.js';
import { MemoryStore } from '../../../lib/runtime/store/memory.js';
import { notifier, parseSubscriptions, startDelivery } from '../../../services/notifier/index.js';
import { testAlert } from '../../../services/notifier/test-alert.js';

export const SECRET = `whsec_${Buffer.from('a made-up key for the tests only').toString('base64')}`;

export const directory = new CountyDirectory([
  { geoid: '06065', name: 'Riverside', state: 'CA' },
  { geoid: '06071', name: 'San Bernardino', state: 'CA' },
  { geoid: '41039', name: 'Lane', state: 'OR' },
]);

export const until = (check, timeout = 30_000) => vi.waitFor(check, { timeout, interval: 5 });

/** A made-up alert, with the id `<fire>-<kind>`. */
export const alertFor = (fire, kind = 'large-fire', fields = {}) => ({
  ...testAlert(),
  id: `${fire}-${kind}`,
  kind,
  wildfire_id: fire,
  fire_id: fire,
  opening_id: `${fire}-large-fire`,
  latitude: 33.8,
  longitude: -116.9,
  geoid: '06065',
  geoids: ['06065'],
  county: 'Riverside',
  state: 'CA',
  place: 'Riverside, CA',
  reasons: ['It burned through the night.'],
  link: `https://fires.example.org/#/fires/${fire}`,
  mode: 'live',
  heading_degrees: null,
  ...fields,
});

export const hook = ({ url }) => ({ type: 'webhook', url, secret: SECRET });

export const subscriptionsOf = (settings, log = silentLog) => parseSubscriptions(settings, directory, log);

/** A local HTTP server. `answer` gives `[status, headers, body]`, or nothing to leave a request hanging. */
export async function receiver(answer = () => [200]) {
  const self = { answer, requests: [], url: '', taken: () => self.requests.filter((r) => r.status === 200) };
  const server = createServer(async (incoming, response) => {
    const chunks = await incoming.toArray().catch(() => undefined);
    if (!chunks) return;
    const body = Buffer.concat(chunks).toString();
    const { url: path, headers } = incoming;
    const request = { path, headers, body, json: JSON.parse(body), at: performance.now() };
    const [status, replyHeaders, reply] = self.answer(request) ?? [];
    self.requests.push({ ...request, status });
    if (status) response.writeHead(status, replyHeaders).end(reply);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  self.url = `http://127.0.0.1:${server.address().port}`;
  const close = () => void server.close().closeAllConnections();
  onTestFinished(close);
  return Object.assign(self, { close, ids: () => self.taken().map(({ json }) => json.id) });
}

/** A local SMTP server, and the config of a channel that mails to it. */
export async function mailServer(options = {}) {
  const mails = [];
  const server = new SMTPServer({
    authOptional: true,
    allowInsecureAuth: true,
    disableReverseLookup: true,
    closeTimeout: 50,
    disabledCommands: ['STARTTLS'],
    async onData(stream, { envelope, user, secure }, done) {
      // A sender that is killed leaves half a mail.
      const chunks = await stream.toArray().catch(() => undefined);
      if (!chunks) return;
      const parsed = await PostalMime.parse(Buffer.concat(chunks));
      mails.push({ ...parsed, user, secure, recipients: envelope.rcptTo.map(({ address }) => address) });
      done();
    },
    ...options,
  });
  // Some tests make the client hang up in the middle of a handshake.
  server.on('error', () => undefined);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => new Promise((resolve) => server.close(resolve)));
  const channel = {
    type: 'email',
    host: '127.0.0.1',
    port: server.server.address().port,
    tls: 'none',
    from: 'Emberline <fire@example.org>',
    to: ['duty@example.org'],
  };
  return { mails, channel };
}

/** The real runtime and notifier stage, with `raise` in the place of the stages before it. */
export function pipeline(store = new MemoryStore()) {
  const source = { process: async (alerts) => ({ alerts }) };
  const runtime = new EmbeddedRuntime(
    [
      { name: 'source', from: 'raw', stage: source },
      { name: 'notifier', from: 'alerts', stage: notifier() },
    ],
    store,
  );
  async function deliver(settings, timing = {}, clock = undefined) {
    const registry = new Registry();
    const lines = [];
    const log = { info: (line) => lines.push(line), warn: (line) => lines.push(line) };
    const quick = { firstRetryMs: 2, longestRetryMs: 10, stopGraceMs: 10, rereadMs: 600_000, ...timing };
    const { stop } = await startDelivery({
      runtime,
      directory,
      settings,
      registry,
      log,
      clock,
      timing: quick,
    });
    onTestFinished(stop);
    return { stop, lines, metrics: () => registry.metrics() };
  }
  return { runtime, deliver, raise: (...alerts) => runtime.submit(alerts) };
}

/** Parses strictly, and gives `{ name: text or href }` for the feed and for each entry. */
export function parseFeed(xml) {
  const feed = { entries: [] };
  let target = feed;
  let text = '';
  const parser = new SaxesParser({ xmlns: true });
  parser.on('opentag', ({ name }) => {
    if (name === 'entry') feed.entries.push((target = {}));
    text = '';
  });
  parser.on('text', (part) => (text += part));
  parser.on(
    'closetag',
    ({ name, attributes: { rel, href } }) => (target[rel?.value ?? name] = href?.value ?? text),
  );
  parser.write(xml).close();
  return feed;
}
