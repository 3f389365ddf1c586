import { choice } from '../../lib/support/settings/setting.js';

export const readSettings = {
  dateOrder: choice('how to read dates like 01/02/2024 in a file whose own dates do not settle it', [
    'day-first',
    'month-first',
    'year-first',
  ]),
};
