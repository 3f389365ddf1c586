import { text } from '../lib/support/settings/setting.js';

export const listings = text('official incidents: a change log of listings, or a saved WFIGS reply', 'file');
