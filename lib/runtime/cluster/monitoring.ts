import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { Registry } from 'prom-client';
import { messageOf } from '../../support/errors.js';
import { redact } from '../../support/log.js';

export interface MonitoringOptions {
  host: string;
  port: number;
  registry: Registry;
  checkReady(): Promise<void>;
}

type Answer = [status: number, body: string, type?: string];

const OK = JSON.stringify({ status: 'ok' });
const failure = (code: string, message: string): string => JSON.stringify({ code, message: redact(message) });

async function answer(path: string, options: MonitoringOptions): Promise<Answer> {
  if (path === '/metrics') return [200, await options.registry.metrics(), options.registry.contentType];
  if (path === '/readyz') await options.checkReady();
  else if (path !== '/healthz')
    return [404, failure('not_found', 'A worker has /metrics, /healthz and /readyz.')];
  return [200, OK];
}

/** A worker's three routes. */
export async function serveMonitoring(options: MonitoringOptions): Promise<{ url: string; close(): void }> {
  const server = createServer((request, response) => {
    void answer((request.url ?? '').split('?')[0], options)
      .catch((error): Answer => [503, failure('not_ready', messageOf(error))])
      .then(([status, body, type = 'application/json']) =>
        response.writeHead(status, { 'content-type': type }).end(body),
      );
  });
  const listen = (port: number): Promise<unknown> => once(server.listen(port, options.host), 'listening');
  // Several workers on one machine must not fail for want of a flag.
  await listen(options.port).catch((error: NodeJS.ErrnoException) =>
    error.code === 'EADDRINUSE' ? listen(0) : Promise.reject(error),
  );
  const { address, family, port } = server.address() as AddressInfo;
  return {
    url: `http://${family === 'IPv6' ? `[${address}]` : address}:${port}`,
    close() {
      server.close();
      server.closeAllConnections();
    },
  };
}
