import type { StateReader } from '../lib/runtime/store/table.js';
import { listRejections, type KeptRejection } from '../services/ingest/index.js';

const PAGE_ROWS = 1000;

/** Every kept row that could not be read, a page at a time. */
export async function* rejectedRows(state: StateReader): AsyncGenerator<KeptRejection[]> {
  let page = await listRejections(state, PAGE_ROWS);
  while (page.length > 0) {
    yield page;
    page = await listRejections(state, PAGE_ROWS, page[page.length - 1].id);
  }
}
