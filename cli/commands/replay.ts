import { closeSync, ftruncateSync, fstatSync, openSync, writeFileSync } from 'node:fs';
import { arrivalMs } from '../../lib/runtime/sorter.js';
import { replay } from '../../lib/runtime/embedded/replay.js';
import { text } from '../../lib/support/settings/setting.js';
import { readSettings } from '../../services/ingest/read-settings.js';
import { defineCommand } from '../command.js';
import { topologySettings } from '../../app/settings.js';

export default defineCommand({
  usage: 'replay <path...>',
  summary: 'feed rows as they once arrived, and write the alerts that they would have raised',
  settings: { ...topologySettings, ...readSettings },
  options: {
    // No variable or config file can set it, so a replay never lands in the live folder by accident.
    data: text('a data folder to keep the totals and fires in (default: keep nothing)', 'dir'),
    alerts: text(
      'where to write one JSON alert a line (default: standard output); added to if --data holds rows',
      'file',
    ),
  },
  async run({ args, settings, options, log }) {
    const [{ openEmbedded }, { describeReceipt, loadFiles }] = await Promise.all([
      import('../../app/open-runtime.js'),
      import('../../app/load.js'),
    ]);
    const { storedDays } = await import('../../services/aggregator/index.js');
    // Opened now, to fail early; emptied only once the input has proved readable.
    const file = options.alerts === undefined ? undefined : openSync(options.alerts, 'a');
    const { runtime } = await openEmbedded(options.data, settings, { mode: 'replay', log });
    let raised = 0;
    try {
      const receipt = await loadFiles(
        runtime,
        {
          paths: args,
          settings,
          order: arrivalMs,
          async *feed(batches) {
            // The rows that a folder holds raise no alert again, so those that the file has are kept.
            const goesOn = (await storedDays(runtime.state)) !== undefined;
            if (file !== undefined && !goesOn && fstatSync(file).isFile()) ftruncateSync(file);
            for await (const outcomes of replay(runtime, batches)) {
              const alerts = outcomes.flatMap(({ outputs }) => outputs.alerts ?? []);
              const lines = alerts.map((alert) => `${JSON.stringify(alert)}\n`).join('');
              if (file === undefined) process.stdout.write(lines);
              else writeFileSync(file, lines);
              raised += alerts.length;
              yield* outcomes.map(({ receipt }) => receipt);
            }
          },
        },
        log,
      );
      if (receipt.accepted === 0 && receipt.duplicate > 0) {
        log.warn(
          `${options.data} held all these rows already. Leave out --data to raise their alerts again.`,
        );
      }
      log.info(`${describeReceipt(receipt)} Alerts raised: ${raised}.`);
    } finally {
      await runtime.close();
      if (file !== undefined) closeSync(file);
    }
  },
});
