// One file, so that one browser serves every test.
import { describe } from 'vitest';
import { useBrowser } from './browser.js';
import { access } from './suites/access.js';
import { live } from './suites/live.js';
import { loading } from './suites/loading.js';
import { views } from './suites/views.js';

describe('the page in Chromium', () => {
  const open = useBrowser();
  describe('views', () => views(open));
  describe('keyboard and phone', () => access(open));
  describe('live data', () => live(open));
  describe('loading files', () => loading(open));
});
