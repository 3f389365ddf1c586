import { readFile } from 'node:fs/promises';
import { deserialize } from 'node:v8';
import { GUEST_ROUTE, type GuestBatch } from '../../../lib/runtime/embedded/guest.js';
import { acceptBodies, type Body } from '../budget/body.js';
import type { Routes } from '../context.js';

/** A batch is all the rows of some minutes, at about 50 bytes each, or 110 for WildfireDB. */
const MAX_BATCH_BYTES = 128 * 2 ** 20;

/** For commands and programs on this machine that are given the folder which this service holds. No public route. */
const routes: Routes = (app, { runtime, folderKey }) => {
  if (folderKey === undefined) return;
  acceptBodies(app);
  app.post(GUEST_ROUTE, { schema: { hide: true }, bodyLimit: MAX_BATCH_BYTES }, async ({ body }) => {
    const { content } = body as Body;
    const batch = deserialize('path' in content ? await readFile(content.path) : content) as GuestBatch;
    if ('intake' in batch) return runtime.submit(batch.intake);
    await runtime.publish(batch.messages);
    return {};
  });
};

export default routes;
