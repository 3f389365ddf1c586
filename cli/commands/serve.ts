import { defineCommand } from '../command.js';
import { serveSettings } from '../../app/settings.js';

export default defineCommand({
  usage: 'serve',
  summary: 'poll the feeds, and serve the map, the API and alerts',
  settings: serveSettings,
  options: {},
  async run({ settings, log, source }) {
    const { serve } = await import('../../app/service.js');
    await serve(settings, log, source);
  },
});
