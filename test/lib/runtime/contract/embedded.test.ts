import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { openEmbedded } from '../../../../app/open-runtime.js';
import { topologySettings } from '../../../../app/settings.js';
import { silentLog } from '../../../../lib/support/log.js';
import { defaultsOf } from '../../../../lib/support/settings/resolve.js';
import { CONTRACT_SETTINGS, runtimeContract } from './suite.js';

runtimeContract(async () => {
  const folder = mkdtempSync(join(tmpdir(), 'emberline-test-'));
  const settings = { ...defaultsOf(topologySettings), ...CONTRACT_SETTINGS };
  const { runtime } = await openEmbedded(folder, settings, { log: silentLog });
  return { runtime, close: () => runtime.close().then(() => rmSync(folder, { recursive: true })) };
});
