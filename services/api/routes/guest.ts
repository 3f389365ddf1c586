import { deserialize } from 'node:v8';
import { GUEST_ROUTE, type GuestBatch } from '../../../lib/runtime/embedded/guest.js';
import type { Routes } from '../context.js';

/** A batch is all the rows of some minutes, at about 50 bytes each, or 110 for WildfireDB. */
const MAX_BATCH_BYTES = 128 * 2 ** 20;

/** For commands and programs on this machine that are given the folder which this service holds. No public route. */
const routes: Routes = (app, { runtime, folderKey }) => {
  if (folderKey === undefined) return;
  app.addContentTypeParser('application/octet-stream', { parseAs: 'buffer' }, (_request, body, done) =>
    done(null, body),
  );
  app.post(GUEST_ROUTE, { schema: { hide: true }, bodyLimit: MAX_BATCH_BYTES }, async ({ body }) => {
    const batch = deserialize(body as Buffer) as GuestBatch;
    if ('intake' in batch) return runtime.submit(batch.intake);
    await runtime.publish(batch.messages);
    return {};
  });
};

export default routes;
