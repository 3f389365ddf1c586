// One file, so that the tests share their browsers.
import { describe } from 'vitest';
import { useBrowser } from './browser.js';
import { access } from './suites/access.js';
import { close } from './suites/close.js';
import { controls } from './suites/controls.js';
import { desk } from './suites/desk.js';
import { embedding } from './suites/embedding.js';
import { knowing } from './suites/knowing.js';
import { live } from './suites/live.js';
import { loading } from './suites/loading.js';
import { views } from './suites/views.js';
import { wildfires } from './suites/wildfires.js';

describe('the page in Chromium', () => {
  const open = useBrowser();
  describe('views', () => views(open));
  describe('what is known', () => knowing(open));
  describe('search, dates and lists', () => controls(open));
  describe('places and fires, close in', () => close(open));
  describe('one wildfire', () => wildfires(open));
  describe('the duty desk', () => desk(open));
  describe('embedding', () => embedding(open));
  describe('keyboard and phone', () => access(open));
  describe('live data', () => live(open));
  describe('loading files', () => loading(open));
});
