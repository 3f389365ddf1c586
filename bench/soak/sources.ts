// FIRMS, HMS and WFIGS on loopback, playing a recording by a simulated clock.
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { MS_PER_DAY, MS_PER_HOUR, type Clock } from '../../lib/support/time.js';
import { HEADERS, type Line, type Recording } from './recording.js';
import type { Fault, Troubles } from './troubles.js';

export interface Sources {
  url: string;
  /** How many requests met each fate. */
  counts: Partial<Record<Fault | 'good', number>>;
  /** Resolves at the next request. */
  asked(): Promise<unknown>;
  close(): void;
}

const WINDOW_HOURS: Record<string, number> = { '24h': 24, '48h': 48, '7d': 168 };

export const tableOf = (source: Line['source'], lines: readonly Line[]): string =>
  `${[HEADERS[source], ...lines.map(({ text }) => text)].join('\n')}\n`;

function incidentsAt({ listings }: Recording, now: number): string {
  const current = new Map(
    listings.filter(({ seen_at }) => seen_at <= now).map((listing) => [listing.id, listing]),
  );
  const features = [...current.values()].map((listing) => ({
    type: 'Feature',
    geometry: { type: 'Point', coordinates: [listing.longitude, listing.latitude] },
    properties: {
      IrwinID: listing.id,
      IncidentName: listing.name,
      IncidentTypeCategory: listing.type,
      IncidentSize: listing.acres,
      PercentContained: listing.containment,
      FireDiscoveryDateTime: listing.discovered_at,
      ModifiedOnDateTime_dt: listing.modified_at,
      POOState: listing.state && `US-${listing.state}`,
    },
  }));
  return JSON.stringify({ type: 'FeatureCollection', features });
}

function bodyOf(recording: Recording, path: string, now: number): string | undefined {
  if (path.includes('Perimeters')) return '{"type":"FeatureCollection","features":[]}';
  if (path.includes('WFIGS')) return incidentsAt(recording, now);
  const source = (Object.keys(HEADERS) as Line['source'][]).find((name) => path.includes(name));
  if (source === undefined) return undefined;
  const offered = recording.lines.filter((line) => line.source === source && line.seenAt <= now);
  const date = /hms_fire(\d{4})(\d\d)(\d\d)/.exec(path)?.slice(1).join('-');
  if (date !== undefined) {
    const start = Date.parse(date);
    return tableOf(
      source,
      offered.filter(({ at }) => at >= start && at < start + MS_PER_DAY),
    );
  }
  const start = now - WINDOW_HOURS[/_(\w{2,3})\.csv/.exec(path)![1]] * MS_PER_HOUR;
  return tableOf(
    source,
    offered.filter(({ at, isAlaska }) => at >= start && isAlaska === path.includes('Alaska')),
  );
}

function fail(response: ServerResponse, fault: Fault, body: string): unknown {
  // Within the last cell but one: a cut between two lines of a reply without a length cannot be seen.
  const start = body.slice(0, body.lastIndexOf(',', body.indexOf('\n', body.length / 2) >>> 0) - 1);
  switch (fault) {
    case 'unreachable':
      return response.destroy();
    case 'empty':
      return response.end();
    case 'cut':
      return response
        .writeHead(200, { 'content-length': body.length })
        .write(start, () => response.destroy());
    case 'cut without a length':
      return response.end(start);
    case 'page':
      return response.end(`<html><p>Down for upkeep</p></html>`);
    case 'busy':
      return response.writeHead(503, { 'retry-after': '600' }).end('Busy');
  }
}

export async function startSources(recording: Recording, troubles: Troubles, clock: Clock): Promise<Sources> {
  const counts: Sources['counts'] = {};
  const server = createServer(({ url: path = '', headers }, response) => {
    const now = clock();
    response.setHeader('date', new Date(now).toUTCString());
    const body = bodyOf(recording, path, now);
    const fault = troubles.faultOf(path, now);
    counts[fault ?? 'good'] = (counts[fault ?? 'good'] ?? 0) + 1;
    if (body === undefined) return void response.writeHead(404).end();
    if (fault) return void fail(response, fault, body);
    const etag = `"${createHash('sha256').update(body).digest('hex')}"`;
    if (headers['if-none-match'] === etag) response.writeHead(304).end();
    else response.writeHead(200, { etag }).end(body);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    counts,
    asked: () => once(server, 'request'),
    close: () => server.close().closeAllConnections(),
  };
}
