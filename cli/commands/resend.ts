import { text, toggle } from '../../lib/support/settings/setting.js';
import { defineCommand } from '../command.js';
import { describeReceipt } from '../receipt.js';
import { readSettings, topologySettings, writerSettings } from '../../app/settings.js';

export default defineCommand({
  usage: 'resend <file>',
  summary: 'load mended dead letters: JSON Lines as "rejected --format jsonl" prints them',
  settings: { ...writerSettings, ...topologySettings, ...readSettings },
  options: {
    header: text('the header line of the file that the rows came from, if it was CSV', 'line'),
    json: toggle('print the counts as JSON', false),
  },
  async run({ args: [path], settings, options, log }) {
    const { resendFile } = await import('../../app/resend.js');
    const receipt = await resendFile(path, { ...settings, header: options.header }, log);
    console.log(options.json ? JSON.stringify(receipt) : describeReceipt(receipt));
  },
});
