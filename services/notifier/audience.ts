// Decides what one channel hears.
import type { Alert } from '../../lib/domain/messages/alert.js';
import type { State } from '../../lib/runtime/store/transaction.js';
import { MS_PER_DAY, isoOfMs } from '../../lib/support/time.js';
import { findWildfire } from '../wildfires/index.js';
import type { Extent } from './areas/extent.js';
import type { Extents } from './areas/extents.js';
import { approachOf, areasToTell, isLikelyEnough, mayReach, storyOf, takesCounties } from './areas/match.js';
import type { WatchArea } from './areas/watch-areas.js';
import { isMuchCloser, nearestFirst, sureKm, type Approach } from './areas/zone.js';
import { alertOfSmallFire, alertedFires, smallFires, type Moment } from './burning.js';
import type { Notice } from './notice.js';
import { closestKm, followed, followedSmall, together, toldAfter, type Concern, type Told } from './told.js';

/** A small fire that is still burning after this long is told of again. */
const FORGET_SMALL_MS = 90 * MS_PER_DAY;

const nearestOf = (all: (Approach | undefined)[]): Approach | undefined =>
  nearestFirst(all.filter((one) => one !== undefined)).at(0);

const isNearer = ({ area, approach }: Concern, told: Told): boolean =>
  approach !== undefined && isMuchCloser(sureKm(approach), closestKm(told, area.name));

/** Those of `areas` that a fire has come within range of, or much closer to, since `told`. */
function approached(areas: readonly WatchArea[], extent: Extent, told: Told): Concern[] {
  return areas
    .filter((area) => area.followUps || !told.areas.includes(area.name))
    .map((area) => ({ area, approach: approachOf(area, extent) }))
    .filter((concern) => isNearer(concern, told));
}

function noticeOf(alert: Alert, concerns: readonly Concern[], told: Told): Notice {
  return {
    alert,
    areas: concerns.map(({ area }) => area.name),
    first: told.areas.length === 0,
    nearest: nearestOf(concerns.map(({ approach }) => approach)),
    timeZone: concerns.find(({ area }) => area.timeZone)?.area.timeZone,
  };
}

export class Audience {
  /** `since` is when this process began to watch: small fires from before then are no new ignitions. */
  constructor(
    readonly name: string,
    readonly areas: readonly WatchArea[],
    private readonly extents: Extents,
    private readonly since: number,
  ) {}

  /** Whether anything but an alert can bring it news. */
  get watchesFires(): boolean {
    return this.areas.some(({ zones, newFires }) => zones.length > 0 || newFires);
  }

  /** The notice of an alert from the log, if it concerns this audience. */
  async hear(alert: Alert, own: State, moment: Moment): Promise<Notice | undefined> {
    if (alert.mode !== moment.mode) return undefined;
    const key = this.key(storyOf(alert));
    const told = together([await own.get(followed, key)]);
    const extent = await this.extents.of(moment.state, alert, this.areas);
    const concerns = areasToTell(this.areas, alert, told.areas, extent).map((area) => ({
      area,
      approach: approachOf(area, extent),
    }));
    if (concerns.length === 0) return undefined;
    own.put(followed, key, toldAfter(told, concerns));
    // An alert takes the place of the `near` message that its distance would have brought.
    const nearer = concerns.filter((concern) => isNearer(concern, told));
    const notice = noticeOf(alert, concerns, told);
    return {
      ...notice,
      nearest: nearestOf(nearer.map(({ approach }) => approach)) ?? notice.nearest,
      isNearer: nearer.length > 0,
    };
  }

  /** What the fires themselves have done. `hasHeard` keeps such news from overtaking a story's opening alert. */
  async lookAround(
    own: State,
    moment: Moment,
    hasHeard: (story: string) => Promise<boolean>,
  ): Promise<Notice[]> {
    return [...(await this.nearFires(own, moment, hasHeard)), ...(await this.newFires(own, moment))];
  }

  private async nearFires(
    own: State,
    moment: Moment,
    hasHeard: (story: string) => Promise<boolean>,
  ): Promise<Notice[]> {
    if (this.areas.every(({ zones }) => zones.length === 0)) return [];
    const notices: Notice[] = [];
    for (const story of await alertedFires(moment)) {
      if (!this.areas.some((area) => mayReach(area, story)) || !(await hasHeard(storyOf(story)))) continue;
      const key = this.key(storyOf(story));
      const told = together([await own.get(followed, key)]);
      const willing = this.areas.filter(
        (area) => told.areas.includes(area.name) || isLikelyEnough(area, story),
      );
      const concerns = approached(willing, await this.extents.of(moment.state, story, willing), told);
      if (concerns.length === 0) continue;
      own.put(followed, key, toldAfter(told, concerns, true));
      notices.push(noticeOf(this.nearAlert(story, told, moment), concerns, told));
    }
    return notices;
  }

  private async newFires(own: State, moment: Moment): Promise<Notice[]> {
    const areas = this.areas.filter(({ newFires }) => newFires);
    if (areas.length === 0) return [];
    const fires = (await smallFires(moment)).filter(({ wildfire }) =>
      areas.some((area) => takesCounties(area, wildfire.geoids) || mayReach(area, wildfire)),
    );
    const known = fires.length > 0 ? await this.smallFiresTold(own, moment) : undefined;
    const notices: Notice[] = [];
    for (const small of fires) {
      const { id, geoids, firstSeenAt } = small.wildfire;
      const told = together([known?.get(id)]);
      const alert = alertOfSmallFire(small, moment);
      const concerns = approached(areas, await this.extents.of(moment.state, alert, areas), told);
      for (const area of areas) {
        const isKnown = told.areas.includes(area.name) || concerns.some((other) => other.area === area);
        if (!isKnown && takesCounties(area, geoids)) concerns.push({ area, approach: undefined });
      }
      if (concerns.length === 0) continue;
      const isFirst = told.areas.length === 0;
      // A channel that knows the fire has only a shorter distance to learn, and not that another area takes it.
      const isNews = isFirst || concerns.some(({ approach }) => approach);
      own.put(followedSmall, this.key(id), { ...toldAfter(told, concerns, !isFirst), at: moment.now });
      const already_burning = (firstSeenAt ?? Infinity) < this.since;
      if (isNews)
        notices.push(
          noticeOf(
            isFirst ? { ...alert, already_burning } : this.nearAlert(alert, told, moment),
            concerns,
            told,
          ),
        );
    }
    return notices;
  }

  /** By each wildfire's present id. It drops the old records on the way. */
  private async smallFiresTold(own: State, { state, now }: Moment): Promise<Map<string, Told>> {
    const prefix = this.key('');
    const entries = await own.scan(followedSmall, { prefix });
    const known = new Map<string, Told>();
    for (const [key, told] of entries) {
      const fire = await findWildfire(state, key.slice(prefix.length));
      if (!fire || now - told.at > FORGET_SMALL_MS) own.delete(followedSmall, key);
      else known.set(fire.id, together([known.get(fire.id), told]));
    }
    return known;
  }

  /** Its id names the channel, since two channels may lead to one receiver with different news. */
  private nearAlert(alert: Alert, { nears = 0 }: Told, { now }: Moment): Alert {
    return {
      ...alert,
      id: `${storyOf(alert)}-near-${this.name}-${nears + 1}`,
      kind: 'near',
      raised_at: isoOfMs(now),
      reasons: [],
      already_burning: false,
    };
  }

  private key(rest: string): string {
    return `${this.name}/${rest}`;
  }
}
