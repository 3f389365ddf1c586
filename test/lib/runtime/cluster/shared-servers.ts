// Starts the servers that most test files share, each test under a prefix of its own.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { makeCredentials } from '../../../servers/credentials.js';
import { canStartServers, hasLocalServers, startServers } from '../../../servers/index.js';
import { freePort } from '../../../servers/process.js';

export default async function setup(project) {
  if (!canStartServers()) return;
  const folder = mkdtempSync(join(tmpdir(), 'emberline-test-'));
  const secure = hasLocalServers()
    ? { saslPort: await freePort(), certificatePort: await freePort(), credentials: makeCredentials(folder) }
    : undefined;
  const { brokers, redisUrl, registryUrl, flags, remove } = await startServers({ secure });
  project.provide('servers', { brokers, redisUrl, registryUrl, flags, secure });
  return () => remove().then(() => rmSync(folder, { recursive: true }));
}
