import { text } from '../lib/support/settings/setting.js';

export const listings = text(
  "official incidents: an agency's list, a file of perimeters, a saved WFIGS reply or a change log",
  'file',
);
