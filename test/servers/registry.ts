// Stands in for a schema registry: the calls of Confluent's REST API that producers and consumers make.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { avroType, type AvroSchema } from '../../lib/support/schemas.js';
import type { Server } from './process.js';

type Reply = [status: number, body: object];

const failure = (code: number, message: string): Reply => [
  Number(String(code).slice(0, 3)),
  { error_code: code, message },
];

/** Why data written with one schema cannot be read with the other, by Avro's rules of resolution. */
export function whyUnreadable(writer: AvroSchema, reader: AvroSchema): string | undefined {
  try {
    avroType(reader).createResolver(avroType(writer));
    return undefined;
  } catch (error) {
    return (error as Error).message;
  }
}

export function testRegistry(port: number): Server {
  const schemas: string[] = [];
  /** The ids of each subject's versions. */
  const subjects = new Map<string, number[]>();

  function register(subject: string, schema: string): Reply {
    const ids = subjects.get(subject) ?? [];
    const latest = ids.at(-1);
    // The default level, BACKWARD: the new schema must read what the latest one wrote.
    const parse = (json: string): AvroSchema => JSON.parse(json) as AvroSchema;
    const fault = latest && whyUnreadable(parse(schemas[latest - 1]), parse(schema));
    const known = schemas.indexOf(schema) + 1;
    if (ids.includes(known)) return [200, { id: known }];
    if (fault)
      return failure(409, `Schema being registered is incompatible with an earlier schema: ${fault}`);
    const id = known || schemas.push(schema);
    subjects.set(subject, [...ids, id]);
    return [200, { id }];
  }

  function answer(method: string, [root, name, rest]: string[], body: string): Reply {
    if (method === 'GET' && root === 'schemas' && name === 'ids') {
      const schema = schemas[Number(rest) - 1] as string | undefined;
      return schema === undefined ? failure(40403, 'Schema not found') : [200, { schema }];
    }
    if (method === 'GET' && root === 'subjects' && name === undefined) return [200, [...subjects.keys()]];
    if (method === 'POST' && root === 'subjects' && rest === 'versions')
      return register(name, JSON.stringify(JSON.parse((JSON.parse(body) as { schema: string }).schema)));
    return failure(404, 'HTTP 404 Not Found');
  }

  const server = createServer((request, response) => {
    const path = new URL(request.url ?? '', 'http://127.0.0.1').pathname.split('/').slice(1);
    text(request)
      .then((body) => answer(request.method ?? '', path.map(decodeURIComponent), body))
      .catch((error: Error) => failure(42201, error.message))
      .then(([status, body]) => {
        response.writeHead(status, { 'content-type': 'application/vnd.schemaregistry.v1+json' });
        response.end(JSON.stringify(body));
      }, console.error);
  });
  const kill = async (): Promise<void> => {
    const closed = new Promise((resolve) => server.close(resolve));
    server.closeAllConnections();
    await closed;
  };
  return {
    start: async () => void (await once(server.listen(port, '127.0.0.1'), 'listening')),
    kill,
    remove: kill,
  };
}
