import dns from 'node:dns';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { connect } from 'node:net';
import { Worker } from 'node:worker_threads';
import { gzipSync } from 'node:zlib';
import { afterEach, expect, onTestFinished, test, vi } from 'vitest';
import { reasonOf, request } from '../../../lib/support/http.js';
import { proxyFor } from '../../../lib/support/proxy.js';

async function listening(handle, port = 0, host = '127.0.0.1') {
  const server = createServer(handle);
  await once(server.listen(port, host), 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  return { server, url: `http://${host}:${server.address().port}` };
}

afterEach(() => {
  vi.unstubAllEnvs();
  vi.restoreAllMocks();
});

test('a packed reply is unpacked, and refused if it is cut or unpacks past the limit', async () => {
  const packed = gzipSync('x'.repeat(5000));
  const { url } = await listening(({ url }, response) =>
    response
      .writeHead(200, { 'content-encoding': 'gzip' })
      .end(packed.subarray(0, url === '/cut' ? 20 : 999)),
  );
  expect((await request(url)).body).toHaveLength(5000);
  await expect(request(`${url}/cut`)).rejects.toThrow('unexpected end');
  await expect(request(url, { maxBytes: 1000 })).rejects.toThrow('larger than 1000');
});

test('a redirect is followed only when asked, and a login in the URL is sent', async () => {
  const { url } = await listening(({ url, headers }, response) =>
    url === '/' ? response.writeHead(302, { location: '/next' }).end() : response.end(headers.authorization),
  );
  expect((await request(url)).status).toBe(302);
  const { body } = await request(url.replace('//', '//me:p%40ss@'), { redirects: 1 });
  expect(body.toString()).toBe(`Basic ${btoa('me:p@ss')}`);
});

test('requests go through the proxy: plain ones whole, and https as a tunnel', async () => {
  const { server, url } = await listening(({ url }, response) => response.end(`asked for ${url}`));
  const tunnels = [];
  server.on('connect', ({ url, headers }, socket) => {
    tunnels.push([url, headers['proxy-authorization']]);
    socket.end('HTTP/1.1 403 Forbidden\r\n\r\n');
  });
  vi.stubEnv('no_proxy', 'elsewhere.invalid');
  vi.stubEnv('http_proxy', url);
  vi.stubEnv('https_proxy', url.replace('//', '//me:pw@'));
  expect((await request('http://feed.invalid/a')).body.toString()).toBe('asked for http://feed.invalid/a');
  await expect(request('https://feed.invalid/a')).rejects.toThrow('Proxy response (403)');
  expect(tunnels).toEqual([['feed.invalid:443', `Basic ${btoa('me:pw')}`]]);
});

test.each([
  ['https://a.example', '', true],
  ['http://a.example', '', false],
  ['https://127.0.0.1:8080', '', false],
  ['https://a.example', '*', false],
  ['https://b.a.example', 'x, .a.example', false],
  ['https://ba.example', 'a.example', true],
  ['https://a.example', 'a.example:443', false],
  ['https://a.example', 'a.example:80', true],
])('%s with NO_PROXY=%s takes HTTPS_PROXY: %s', (url, NO_PROXY, isProxied) => {
  expect(proxyFor(new URL(url), { HTTPS_PROXY: 'p:1', NO_PROXY })).toBe(isProxied ? 'http://p:1' : undefined);
});

// Linux drops a connection's first packet while the server's queue is full, and sends it again after a second.
test.runIf(process.platform === 'linux')(
  'an address that takes a second to connect is not given up',
  async () => {
    const busy = new Worker(
      `const server = require('http').createServer((_, response) => response.end('slow'));
     server.listen({ host: '127.0.0.1', port: 0, backlog: 1 }, () => {
       require('worker_threads').parentPort.postMessage(server.address().port);
       Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 900);
     });`,
      { eval: true },
    );
    const [port] = await once(busy, 'message');
    const queue = [0, 1].map(() => connect(port, '127.0.0.1').on('error', () => undefined));
    onTestFinished(() => busy.terminate().then(() => queue.forEach((socket) => socket.destroy())));
    await listening((_, response) => response.end('the next address'), port, '127.0.0.2');
    vi.stubEnv('no_proxy', '*');
    vi.spyOn(dns, 'lookup').mockImplementation((_host, _options, done) =>
      done(
        null,
        ['127.0.0.1', '127.0.0.2'].map((address) => ({ address, family: 4 })),
      ),
    );
    expect((await request(`http://feed.invalid:${port}`)).body.toString()).toBe('slow');
  },
);

test.each([
  ['{"error":{"code":400,"message":"Bad query","details":["no such field"]}}', 'Bad query: no such field'],
  ['{"title":"Not Found","detail":"No data","correlationId":"1"}', 'Not Found: No data'],
  ['<Error><Code>SlowDown</Code><RequestId>1</RequestId></Error>', 'SlowDown'],
  ['<html><style>p{}</style><p>Down for\n upkeep</p></html>', 'Down for upkeep'],
])("the server's reason is taken from %s", (body, reason) => {
  expect(reasonOf(Buffer.from(body))).toBe(reason);
});
