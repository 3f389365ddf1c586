import { expect, test } from 'vitest';
import { ROUTING_KEY, pager, violationsOf } from './pagerduty.js';
import { alertFor, pipeline, receiver, subscriptionsOf, until } from './support.js';

test("a fire's alerts trigger and resolve one PagerDuty alert, through a throttle, and its key stays secret", async () => {
  const answers = [[429, {}, `Slow down, ${ROUTING_KEY}`]];
  const server = await receiver(({ json }) => answers.shift() ?? [violationsOf(json).length > 0 ? 400 : 202]);
  const { deliver, raise } = pipeline();
  const { lines } = await deliver({ channels: { duty: pager(server) } });
  const fire = 'f'.repeat(300);
  await raise(
    ...['large-fire', 'growing', 'quiet'].map((kind) => alertFor(fire, kind, { name: 'x'.repeat(2000) })),
  );
  await until(() => expect(server.requests.map(({ status }) => status)).toEqual([429, 202, 202, 202]));
  const events = server.requests.slice(1).map(({ json }) => json);
  expect(events.map(({ event_action, payload }) => [event_action, payload?.severity])).toEqual([
    ['trigger', 'error'],
    ['trigger', 'warning'],
    ['resolve', undefined],
  ]);
  expect(new Set(events.map(({ dedup_key }) => dedup_key)).size).toBe(1);
  expect(lines.join()).toContain('HTTP 429');
  expect(lines.join()).not.toContain(ROUTING_KEY);
});

test('a pager needs its routing key', async () => {
  await expect(subscriptionsOf({ channels: { duty: { type: 'pagerduty' } } })).rejects.toThrow(
    '"routing-key" is missing',
  );
});
