// How wildfires stand towards the watched places. Each is measured once, however many channels hear of it.
import type { CountyDirectory } from '../../lib/domain/counties/directory.js';
import type { Alert, Mode } from '../../lib/domain/messages/alert.js';
import type { Wildfire } from '../../lib/domain/wildfires/wildfire.js';
import type { StateReader } from '../../lib/runtime/store/table.js';
import { alertFieldsOf, forebearsOf, scoresOfWildfires, storyOf, type Story } from '../scorer/index.js';
import { findWildfire, wildfiresUnder } from '../wildfires/index.js';
import { extentOfPoint } from './areas/extent.js';
import type { Extents } from './areas/extents.js';
import { placesInRange } from './areas/in-range.js';
import type { WatchArea } from './areas/watch-areas.js';
import { nearestFirst, type Approach } from './areas/zone.js';
import type { Kin } from './told.js';
import type { Units } from './words/units.js';

export interface Moment {
  state: StateReader;
  directory: CountyDirectory;
  now: number;
  mode: Mode;
  extents: Extents;
  units?: Units;
  publicUrl?: string;
}

export interface View extends Kin {
  /** Absent for an alert whose fire is no longer stored. */
  wildfire?: Wildfire;
  /** Present once it has had an opening alert. */
  story?: Story;
  /** The places in range of its own ground, and of all that burns together. */
  ownPlaces: Approach[];
  places: Approach[];
}

/** The id that a story's wildfire had when it opened. */
export const openerOf = (openingId: string): string => openingId.replace(/-large-fire$/, '');

export async function kinOf(state: StateReader, { id, together }: Wildfire): Promise<Kin> {
  const story = await storyOf(state, id);
  // Stories were passed on before forebears were kept.
  const opener = story ? [openerOf(story.openingId)] : [];
  const others = (ids: string[]): string[] => [...new Set(ids)].filter((other) => other !== id);
  return {
    id,
    forebears: others([...opener, ...(await forebearsOf(state, id))]),
    partners: others(together?.wildfire_ids ?? []),
  };
}

/** Lasts as long as one transaction. */
export class Survey {
  private readonly measured = new Map<string, Approach[]>();

  constructor(
    readonly moment: Moment,
    private readonly areas: readonly WatchArea[],
  ) {}

  async of(wildfire: Wildfire): Promise<View> {
    const { state } = this.moment;
    const kin = await kinOf(state, wildfire);
    const ownPlaces = await this.measure(wildfire);
    let places = ownPlaces;
    for (const partner of await wildfiresUnder(state, kin.partners))
      places = nearestFirst([...places, ...(await this.measure(partner))]);
    return { ...kin, wildfire, story: await storyOf(state, wildfire.id), ownPlaces, places };
  }

  async ofAlert(alert: Alert): Promise<View> {
    const wildfire = await findWildfire(this.moment.state, alert.wildfire_id);
    if (wildfire) return this.of(wildfire);
    const point = extentOfPoint(alert);
    const places = nearestFirst(
      this.areas.flatMap(({ zones }) => zones.flatMap((zone) => zone.placesNear(point))),
    );
    return { id: openerOf(alert.opening_id), forebears: [], partners: [], ownPlaces: places, places };
  }

  private async measure(wildfire: Wildfire): Promise<Approach[]> {
    const places = this.measured.get(wildfire.id) ?? (await placesInRange(this.moment, wildfire, this.areas));
    this.measured.set(wildfire.id, places);
    return places;
  }
}

/** A wildfire as an alert would give it now, but for what is the message's own. */
export async function factsOf(
  wildfire: Wildfire,
  moment: Moment,
): Promise<Omit<Alert, 'id' | 'kind' | 'reasons'>> {
  const story = await storyOf(moment.state, wildfire.id);
  const [{ probability, model }] = await scoresOfWildfires(moment.state, [wildfire]);
  return {
    opening_id: story?.openingId ?? `${wildfire.id}-new-fire`,
    // The address is added at the time of sending.
    ...alertFieldsOf(wildfire, { ...moment, publicUrl: '' }),
    basis: story?.basis ?? 'forecast',
    probability,
    model: model ?? '',
  };
}
