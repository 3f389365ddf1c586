import { once } from 'node:events';
import { createServer } from 'node:http';
import { onTestFinished } from 'vitest';

/** A server on loopback that closes when the current test ends. `paths` are those it was asked for. */
export async function site(answer) {
  const paths = [];
  const server = createServer((request, response) => {
    paths.push(request.url);
    answer(request, response);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    server.closeAllConnections();
    server.close();
  });
  return { origin: `http://127.0.0.1:${server.address().port}`, paths };
}

const GREY_PNG = Buffer.from(
  'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAAAAAA6fptVAAAACklEQVR4nGO4AwAA3gDdXeHJVgAAAABJRU5ErkJggg==',
  'base64',
);

/** Plain tiles under `/tiles`, and a style that uses them. Anything else fails. */
export const tileServer = () =>
  site(({ url, headers }, response) => {
    const tiles = [`http://${headers.host}/tiles/{z}/{x}/{y}.png`];
    const style = {
      version: 8,
      sources: { land: { type: 'raster', tiles, tileSize: 256, attribution: 'Made-up tiles' } },
      layers: [{ id: 'land', type: 'raster', source: 'land' }],
    };
    const body =
      url === '/style.json' ? JSON.stringify(style) : url.startsWith('/tiles/') ? GREY_PNG : undefined;
    response.writeHead(body ? 200 : 503, { 'access-control-allow-origin': '*' }).end(body);
  });
