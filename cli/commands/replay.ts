import { closeSync, ftruncateSync, fstatSync, openSync, writeFileSync } from 'node:fs';
import { text } from '../../lib/support/settings/setting.js';
import { defineCommand } from '../command.js';
import { listings } from '../listings-option.js';
import { describeReceipt } from '../receipt.js';
import { deliverySettings, readSettings, topologySettings } from '../../app/settings.js';

const linesOf = (items: readonly object[]): string =>
  items.map((item) => `${JSON.stringify(item)}\n`).join('');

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
    outlooks: text(
      'where to write the zones of every burning wildfire at 14:00 UTC of each day, a GeoJSON feature a line',
      'file',
    ),
  },
  async run({ args, settings, options, log }) {
    const { replayFiles } = await import('../../app/replay.js');
    // Opened now, to fail early; emptied only once the input has proved readable.
    const opened = [options.alerts, options.messages, options.outlooks].map((path) =>
      path === undefined ? path : openSync(path, 'a'),
    );
    const [file, messages, outlooks] = opened;
    const files = opened.filter((one) => one !== undefined);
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
            for (const one of files) if (!goesOn && fstatSync(one).isFile()) ftruncateSync(one);
          },
          onMessage:
            messages === undefined
              ? undefined
              : ({ to, at, title, text: body }) =>
                  writeFileSync(messages, `To ${to}, at ${at}\n${title}\n${body}\n\n`),
          onZones: outlooks === undefined ? undefined : (zones) => writeFileSync(outlooks, linesOf(zones)),
          onAlerts(alerts) {
            const lines = linesOf(alerts);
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
      for (const one of files) closeSync(one);
    }
  },
});
