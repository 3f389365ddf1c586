import { acquisitionMinute } from '../../lib/runtime/sorter.js';
import { number, toggle } from '../../lib/support/settings/setting.js';
import { readSettings } from '../../services/ingest/read-settings.js';
import { defineCommand } from '../command.js';
import { topologySettings, writerSettings } from '../../app/settings.js';

/** A smaller load is done before the threads would have started and warmed up. */
const PARALLEL_ROWS = 200_000;

export default defineCommand({
  usage: 'backfill <path...>',
  summary: 'load history from files, globs or folders; safe to interrupt and to repeat',
  settings: {
    ...writerSettings,
    ...topologySettings,
    ...readSettings,
    threads: number('with more than 1, a large load gives each branch of the topology a thread', 2, {
      min: 1,
      max: 1024,
      whole: true,
    }),
  },
  options: { json: toggle('print the counts as JSON', false) },
  async run({ args, settings, options, log }) {
    const [{ openRuntime }, { describeReceipt, loadFiles }] = await Promise.all([
      import('../../app/open-runtime.js'),
      import('../../app/load.js'),
    ]);
    const { ThreadedRuntime } = await import('../../lib/runtime/embedded/threaded.js');
    const { runtime } = await openRuntime(settings, { log, threads: settings.threads > 1 });
    try {
      const receipt = await loadFiles(
        runtime,
        {
          paths: args,
          settings,
          order: acquisitionMinute,
          async *feed(batches, rows) {
            if (runtime instanceof ThreadedRuntime && rows >= PARALLEL_ROWS) {
              yield* runtime.loadInParallel(batches);
            } else {
              for (const detections of batches) yield await runtime.submit({ detections, rejections: [] });
            }
          },
        },
        log,
      );
      if (receipt.rejected > 0) log.info('"emberline rejected" lists the rejected rows with their reasons.');
      console.log(options.json ? JSON.stringify(receipt) : describeReceipt(receipt));
    } finally {
      await runtime.close();
    }
  },
});
