// The alerted wildfires that are not over, for which the weather is fetched.
import type { Alert } from '../../lib/domain/messages/alert.js';
import { mainPartOf } from '../../lib/domain/wildfires/describe.js';
import type { Wildfire } from '../../lib/domain/wildfires/wildfire.js';
import type { StateReader } from '../../lib/runtime/store/table.js';
import { wildfiresUnder } from '../wildfires/index.js';
import { recall } from './memory.js';
import { stories, type Story } from './story.js';

async function standingWildfires(state: StateReader): Promise<{ wildfire: Wildfire; story: Story }[]> {
  const wildfires = await wildfiresUnder(state, (await recall(state)).open);
  const told = await state.getMany(
    stories,
    wildfires.map(({ id }) => id),
  );
  return wildfires.flatMap((wildfire, at) => {
    const story = told[at];
    return story && !story.said.isQuiet && !story.said.isPrescribed ? { wildfire, story } : [];
  });
}

export async function standingPlaces(
  state: StateReader,
): Promise<Pick<Alert, 'fire_id' | 'incident_id' | 'latitude' | 'longitude'>[]> {
  return (await standingWildfires(state)).map(({ wildfire }) => ({
    fire_id: mainPartOf(wildfire)?.fireId ?? '',
    incident_id: wildfire.listing?.id ?? null,
    latitude: wildfire.latitude,
    longitude: wildfire.longitude,
  }));
}
