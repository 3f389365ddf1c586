import { test } from 'vitest';
import { clusterHost } from '../../../../bench/soak/hosts.js';
import { expectSoakToHold } from '../../../bench/soak.js';
import { needsSharedData } from '../../../support/needs.js';
import { useServers } from './support.js';

needsSharedData();
const servers = useServers();

test('outages, bad replies and restarts change no total, and raise no false quiet and no second opening', () =>
  expectSoakToHold(clusterHost(servers, 'soak')));
