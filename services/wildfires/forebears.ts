import { jsonTable } from '../../lib/runtime/store/table.js';

/**
 * By wildfire: those whose ground has passed to it. What people were told of them, they know of it. An entry is
 * deleted with its wildfire.
 */
export const forebears = jsonTable<string[]>('wildfire-forebear', 1);
