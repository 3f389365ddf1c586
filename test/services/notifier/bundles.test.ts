import { expect, test } from 'vitest';
import { MS_PER_DAY } from '../../../lib/support/time.js';
import { alertFor, hook, pipeline, receiver, until } from './support.js';

async function channels(areas) {
  const [people, program] = [await receiver(), await receiver()];
  const { deliver, raise } = pipeline();
  const clock = { now: Date.now() };
  const both = (area) => ({ ...area, channels: ['people', 'program'] });
  const settings = {
    channels: { people: { type: 'ntfy', url: `${people.url}/fires` }, program: hook(program) },
    watchAreas: Object.fromEntries(Object.entries(areas).map(([name, area]) => [name, both(area)])),
  };
  const start = () => deliver(settings, { rereadMs: 5 }, () => clock.now);
  const titles = () => people.taken().map(({ json }) => json.title);
  return { people, program, raise, clock, start, titles, delivery: await start() };
}

test('fires that were already burning reach people as one summary, and a webhook one by one', async () => {
  const { people, program, raise, clock, titles } = await channels({ South: { states: 'CA' } });
  const old = (fire, size_acres) =>
    alertFor(fire, 'large-fire', { already_burning: true, name: fire, size_acres });
  await raise(old('Ash', 2000), old('Birch', 9000));
  await raise(old('Cedar', 500), alertFor('fresh'));
  await until(() => expect(titles()).toEqual(['Likely large fire: Riverside County, CA']));
  clock.now += 60_000;
  await until(() => expect(titles()[1]).toBe('3 fires already burning: South'));
  const { message, priority } = people.requests[1].json;
  expect([message.match(/(?<=fire: )\w+/g), priority]).toEqual([['Birch', 'Ash', 'Cedar'], 3]);
  await until(() => expect(program.ids()).toHaveLength(4));
});

test('a digest gives each fire once, at its time and across a restart, while another area tells of new ones', async () => {
  const { people, program, raise, clock, titles, start, delivery } = await channels({
    West: { states: ['CA', 'OR'], digest: '07:00' },
    Home: { states: 'OR', 'follow-ups': false },
  });
  const oregon = { geoids: ['41039'], place: 'Lane, OR' };
  await raise(alertFor('a'), alertFor('a', 'growing', { size_acres: 4000 }));
  await raise(alertFor('b', 'large-fire', oregon), alertFor('b', 'quiet', oregon));
  await until(() => expect(titles()).toEqual(['Likely large fire: Lane, OR']));
  await until(() => expect(program.ids()).toHaveLength(4));
  await delivery.stop();
  clock.now += 1.1 * MS_PER_DAY;
  await start();
  await until(() => expect(titles().at(-1)).toMatch(/^Fire digest for West/));
  expect(people.requests.at(-1).json.message).toMatch(
    /last digest:\n- Fire growing: Riverside County, CA\n- Fire quiet: Lane, OR\n\n/,
  );
});
