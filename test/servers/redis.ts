import type { Credentials } from './credentials.js';
import { serverProcess, type Server } from './process.js';

/** As in docker-compose.yml: a write is on disk before it is answered. */
export const REDIS_PERSISTENCE = ['--appendonly', 'yes', '--appendfsync', 'always', '--save', ''];

/** With credentials, it speaks only TLS and demands the password. */
export function localRedis(
  folder: string,
  port: number,
  credentials?: Credentials & { asksForCertificate?: boolean },
): Server {
  const access = credentials
    ? [
        ...['--port', '0', '--tls-port', String(port), '--tls-ca-cert-file', credentials.certificateFile],
        ...['--tls-auth-clients', credentials.asksForCertificate ? 'yes' : 'no'],
        ...['--tls-cert-file', credentials.certificateFile, '--tls-key-file', credentials.keyFile],
        ...['--requirepass', credentials.password],
      ]
    : ['--port', String(port)];
  const args = ['--bind', '127.0.0.1', '--dir', folder, ...REDIS_PERSISTENCE, ...access];
  return serverProcess('redis-server', args, /Ready to accept connections/);
}
