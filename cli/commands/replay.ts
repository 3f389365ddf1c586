import { closeSync, ftruncateSync, fstatSync, openSync, writeFileSync } from 'node:fs';
import { text } from '../../lib/support/settings/setting.js';
import { defineCommand } from '../command.js';
import { listings } from '../listings-option.js';
import { describeReceipt } from '../receipt.js';
import { deliverySettings, readSettings, topologySettings } from '../../app/settings.js';

export default defineCommand({
  usage: 'replay <path...>',
  summary: 'feed rows as they once arrived, and write the alerts that they would have raised',
  settings: { ...topologySettings, ...readSettings, ...deliverySettings },
  options: {
    // No variable or config file can set it, so a replay never lands in the live folder by accident.
    data: text('a data folder to keep the totals and fires in (default: keep nothing)', 'dir'),
    listings,
    alerts: text(
      'where to write one JSON alert a line (default: standard output); added to if --data holds rows',
      'file',
    ),
    messages: text("where to write what the config's channels and watch areas would have been sent", 'file'),
  },
  async run({ args, settings, options, log }) {
    const { replayFiles } = await import('../../app/replay.js');
    // Opened now, to fail early; emptied only once the input has proved readable.
    const file = options.alerts === undefined ? undefined : openSync(options.alerts, 'a');
    const messages = options.messages === undefined ? undefined : openSync(options.messages, 'a');
    let raised = 0;
    try {
      const receipt = await replayFiles(
        args,
        settings,
        {
          data: options.data,
          listings: options.listings,
          onStart(goesOn) {
            // The rows that a folder holds raise no alert again, so those that the file has are kept.
            if (file !== undefined && !goesOn && fstatSync(file).isFile()) ftruncateSync(file);
            if (messages !== undefined && !goesOn && fstatSync(messages).isFile()) ftruncateSync(messages);
          },
          onMessage:
            messages === undefined
              ? undefined
              : ({ to, at, title, text: body }) =>
                  writeFileSync(messages, `To ${to}, at ${at}\n${title}\n${body}\n\n`),
          onAlerts(alerts) {
            const lines = alerts.map((alert) => `${JSON.stringify(alert)}\n`).join('');
            if (file === undefined) process.stdout.write(lines);
            else writeFileSync(file, lines);
            raised += alerts.length;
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
      if (file !== undefined) closeSync(file);
      if (messages !== undefined) closeSync(messages);
    }
  },
});
