import type { IncomingMessage, Server, ServerResponse } from 'node:http';
import type { TypeBoxTypeProvider } from '@fastify/type-provider-typebox';
import type { FastifyBaseLogger, FastifyInstance } from 'fastify';
import type { Registry } from 'prom-client';
import type { Boundaries } from '../../lib/domain/counties/boundaries.js';
import type { CountyDirectory } from '../../lib/domain/counties/directory.js';
import type { Log } from '../../lib/support/log.js';
import type { Mode } from '../../lib/domain/messages/alert.js';
import type { Runtime } from '../../lib/runtime/runtime.js';
import type { Values } from '../../lib/support/settings/setting.js';
import type { Clock } from '../../lib/support/time.js';
import type { DeliveryOptions } from '../notifier/index.js';
import type { Predictor } from '../scorer/index.js';
import type { apiSettings } from './settings.js';

export type App = FastifyInstance<
  Server,
  IncomingMessage,
  ServerResponse,
  FastifyBaseLogger,
  TypeBoxTypeProvider
>;

/** What routes work with. */
export interface ApiContext {
  runtime: Runtime;
  boundaries: Boundaries;
  directory: CountyDirectory;
  predictor: Predictor;
  settings: Values<typeof apiSettings> & DeliveryOptions['settings'] & { publicUrl: string };
  mode: Mode;
  clock: Clock;
  registry: Registry;
  log: Log;
  /** Lets in the writes of those who can read the data folder. */
  folderKey?: string;
}

/** As much of it as a command has, which only reads stored state. */
export type StoredContext = Pick<ApiContext, 'boundaries' | 'directory' | 'mode'> & {
  runtime: Pick<Runtime, 'state'>;
};

/** The default export of each file in `routes/`. It has a fastify scope of its own. */
export type Routes = (app: App, context: ApiContext) => void | Promise<void>;
