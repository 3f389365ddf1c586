import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import { connect } from 'node:net';
import { pipeline } from 'node:stream';
import { expect, onTestFinished, test, vi } from 'vitest';
import { makeCredentials } from '../../servers/credentials.js';
import { isOnPath } from '../../servers/process.js';
import { scratch, serve } from '../../support/cli.js';
import { needs } from '../../support/needs.js';
import { firmsCsv, line } from '../../support/rows.js';

needs(isOnPath('openssl'), 'openssl is absent');

const until = (check) => vi.waitFor(check, { timeout: 60_000, interval: 100 });

async function portOf(server) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  return server.address().port;
}

/** A service whose FIRMS is `host`, which only a proxy of this `scheme` can reach. */
async function serveBehindProxy(scheme, host) {
  const { keyFile, certificateFile } = makeCredentials(scratch());
  const tls = { key: readFileSync(keyFile), cert: readFileSync(certificateFile) };
  const feedPort = await portOf(createTlsServer(tls, (_, response) => response.end(firmsCsv(line(3)))));
  const proxy = scheme === 'https' ? createTlsServer(tls) : createServer();
  const tunnels = new Set();
  proxy.on('connect', ({ url }, socket) => {
    tunnels.add(url);
    socket.write('HTTP/1.1 200 OK\r\n\r\n');
    pipeline(socket, connect(feedPort, '127.0.0.1'), socket, () => undefined);
  });
  const env = {
    https_proxy: '',
    HTTPS_PROXY: `${scheme}://127.0.0.1:${await portOf(proxy)}`,
    no_proxy: 'elsewhere.invalid',
    NODE_EXTRA_CA_CERTS: certificateFile,
  };
  return { ...(await serve(['--firms-url', `https://${host}`], { env, cwd: scratch() })), tunnels };
}

test.each(['http', 'https'])('rows arrive by TLS through the tunnel of an %s proxy', async (scheme) => {
  const { get, tunnels } = await serveBehindProxy(scheme, 'feed.invalid');
  await until(async () => expect(await get('/v1/counties')).toMatchObject([{ detections: 3 }]));
  expect([...tunnels]).toEqual(['feed.invalid:443']);
});

test("a certificate at the tunnel's end that is for another host fails the source", async () => {
  const { get } = await serveBehindProxy('http', 'other.invalid');
  await until(async () =>
    expect(JSON.stringify(await get('/v1/sources'))).toContain("does not match certificate's altnames"),
  );
  expect(await get('/v1/counties')).toEqual([]);
});
