import { text } from '../../../lib/support/settings/setting.js';

export const predictionSettings = {
  models: text('a folder in which NAME/model.json replaces a shipped model, with no restart', 'dir'),
};
