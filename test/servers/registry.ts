import { existsSync } from 'node:fs';
import { packagePath } from '../../lib/support/package.js';
import { LIGHT_JVM } from './java.js';
import { isOnPath, serverProcess, type Server } from './process.js';

/** Also in `install.sh`, which installs it. */
export const APICURIO_VERSION = '2.3.1.Final';
const JAR = packagePath('.cache', 'apicurio', `apicurio-registry-app-${APICURIO_VERSION}-runner.jar`);

/** Where Apicurio speaks Confluent's API. */
export const CONFLUENT_API = '/apis/ccompat/v6';
export const APICURIO_READY = /apicurio-registry\S* .* started in/;

export const hasRegistry = (): boolean => existsSync(JAR) && isOnPath('java');

/** Its schemas outlive a kill, and it judges a new version as Confluent's registry does by default. */
export const registryProperties = (folder: string): Record<string, string> => ({
  'quarkus.datasource.jdbc.url': `jdbc:h2:file:${folder}/registry;WRITE_DELAY=0`,
  'registry.rules.global.compatibility': 'BACKWARD',
});

export function localRegistry(folder: string, port: number): Server {
  const properties = {
    ...registryProperties(folder),
    'quarkus.http.host': '127.0.0.1',
    'quarkus.http.port': port,
  };
  const defines = Object.entries(properties).map(([name, value]) => `-D${name}=${value}`);
  return serverProcess('java', [...LIGHT_JVM, ...defines, '-jar', JAR], APICURIO_READY);
}
