import { describe, expect, test } from 'vitest';
import { embeddedHost } from '../../bench/soak/hosts.js';
import { secondOpeningsOf } from '../../bench/soak/judge.js';
import { scratch } from '../support/cli.js';
import { needsSharedData } from '../support/needs.js';
import { expectSoakToHold } from './soak.js';

test('one fire may open once for each of its incidents, and no more', () => {
  const opening = (id, incident_id) => ({ id, opening_id: id, kind: 'large-fire', incident_id });
  const named = { id: 'a-2', opening_id: 'a', kind: 'growing', incident_id: 'Oak' };
  const seconds = (...alerts) =>
    secondOpeningsOf([opening('a', null), ...alerts], new Map([['b', ['a']]])).length;
  expect(seconds(opening('b', 'Elm'), named)).toBe(0);
  expect(seconds(opening('b', 'Elm'))).toBe(1);
  expect(seconds(named, opening('b', 'Oak'))).toBe(1);
  expect(seconds(named, opening('b', null))).toBe(1);
});

describe('on the real data', () => {
  needsSharedData();

  test('outages, bad replies and restarts change no total, and raise no false quiet and no second opening', () =>
    expectSoakToHold(embeddedHost(scratch())));
});
