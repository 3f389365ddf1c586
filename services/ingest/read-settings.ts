import { choice, type Setting } from '../../lib/support/settings/setting.js';
import { parseNamed } from './named-columns.js';

const column: Setting<string[]> = {
  help: 'which column holds a field, as in frp=power; may be given again',
  placeholder: 'field=name',
  default: [],
  repeatable: true,
  parse(raw) {
    // A name may hold a comma, so only one before a further FIELD= parts two pairs.
    const pairs = [raw].flat().flatMap((text) => String(text).split(/,(?=\s*\w+=)/));
    parseNamed(pairs);
    return pairs;
  },
};

export const readSettings = {
  dateOrder: choice('how to read dates like 01/02/2024 in a file whose own dates do not settle it', [
    'day-first',
    'month-first',
    'year-first',
  ]),
  column,
};
