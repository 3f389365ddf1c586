import { text, toggle } from '../../lib/support/settings/setting.js';
import { readSettings } from '../../services/ingest/read-settings.js';
import { defineCommand } from '../command.js';
import { topologySettings, writerSettings } from '../../app/settings.js';

export default defineCommand({
  usage: 'resend <file>',
  summary: 'load mended dead letters: JSON Lines as "rejected --format jsonl" prints them',
  settings: { ...writerSettings, ...topologySettings, ...readSettings },
  options: {
    header: text('the header line of the file that the rows came from, if it was CSV', 'line'),
    json: toggle('print the counts as JSON', false),
  },
  async run({ args: [path], settings, options, log }) {
    const [{ openRuntime }, { describeReceipt }, { readLetters, resend }] = await Promise.all([
      import('../../app/open-runtime.js'),
      import('../../app/load.js'),
      import('../../app/resend.js'),
    ]);
    const letters = await readLetters(path, { ...settings, header: options.header }, log);
    const { runtime } = await openRuntime(settings, { log });
    try {
      const receipt = await resend(runtime, letters);
      console.log(options.json ? JSON.stringify(receipt) : describeReceipt(receipt));
    } finally {
      await runtime.close();
    }
  },
});
