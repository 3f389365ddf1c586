// Decides what one channel hears.
import type { Alert } from '../../lib/domain/messages/alert.js';
import type { State } from '../../lib/runtime/store/transaction.js';
import { MS_PER_DAY, isoOfMs } from '../../lib/support/time.js';
import { resolveHeads } from '../tracker/index.js';
import { extentOfPoint, type Extent } from './areas/extent.js';
import type { Extents } from './areas/extents.js';
import { approachOf, areasToTell, isLikelyEnough, mayReach, storyOf, takesCounties } from './areas/match.js';
import type { WatchArea } from './areas/watch-areas.js';
import { isMuchCloser, nearestOf, sureKm } from './areas/zone.js';
import {
  alertOfSmallFire,
  alertedFires,
  joinedWith,
  smallFires,
  type Moment,
  type Standing,
} from './burning.js';
import type { Notice } from './notice.js';
import { closestKm, followed, followedSmall, together, toldAfter, type Concern, type Told } from './told.js';

/** A small fire that is still burning after this long is told of again. */
const FORGET_SMALL_MS = 90 * MS_PER_DAY;

const isNearer = ({ area, approach }: Concern, told: Told): boolean =>
  approach !== undefined && isMuchCloser(sureKm(approach), closestKm(told, area.name));

/** Those of `areas` that a fire in these pieces has come within range of, or much closer to, since `told`. */
function approached(areas: readonly WatchArea[], pieces: readonly Extent[], told: Told): Concern[] {
  return areas
    .filter((area) => area.followUps || !told.areas.includes(area.name))
    .map((area) => ({ area, approach: nearestOf(pieces.map((extent) => approachOf(area, extent))) }))
    .filter((concern) => isNearer(concern, told));
}

/** A fire is called after the largest of its incidents by official size, and so that one comes first. */
const byStanding = (a: Alert, b: Alert): number =>
  Number(b.size_source === 'official') - Number(a.size_source === 'official') ||
  (b.size_acres ?? 0) - (a.size_acres ?? 0);

async function storiesOfFire({ fire_id: fireId }: Alert, moment: Moment): Promise<Alert[]> {
  return fireId === ''
    ? []
    : (await alertedFires(moment)).filter((story) => story.fire_id === fireId).sort(byStanding);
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
    const stories = concerns.length > 0 ? await storiesOfFire(alert, moment) : [];
    const others = stories.filter((story) => storyOf(story) !== storyOf(alert));
    const known = together(
      await own.getMany(
        followed,
        others.map((story) => this.key(storyOf(story))),
      ),
    );
    // An area that follows a fire of many incidents hears of its main one and of those that open in range.
    const isWanted = ({ area }: Concern): boolean =>
      told.areas.includes(area.name) ||
      !known.areas.includes(area.name) ||
      byStanding(alert, others[0]) < 0 ||
      takesCounties(area, alert.geoids) ||
      (alert.kind === 'large-fire' && areasToTell([area], alert, []).length > 0);
    const wanted = concerns.filter(isWanted);
    if (wanted.length === 0) return undefined;
    own.put(followed, key, toldAfter(told, wanted));
    // An alert takes the place of the `near` message that its distance would have brought.
    const nearer = wanted.filter((concern) => isNearer(concern, together([told, known])));
    const notice = noticeOf(alert, wanted, told);
    return {
      ...notice,
      ...(await joinedWith(alert, others, moment)),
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
    // Several incidents can share one fire, and its approach is news once.
    const byFire = new Map<string, Standing[]>();
    for (const story of await alertedFires(moment)) {
      const fire = story.fire_id || storyOf(story);
      if (this.areas.some((area) => mayReach(area, story)))
        byFire.set(fire, [...(byFire.get(fire) ?? []), story]);
    }

    const notices: Notice[] = [];
    for (const stories of byFire.values()) {
      if ((await Promise.all(stories.map((story) => hasHeard(storyOf(story))))).includes(false)) continue;
      stories.sort(byStanding);
      const tolds = await own.getMany(
        followed,
        stories.map((story) => this.key(storyOf(story))),
      );
      const told = together(tolds);
      const { fire_ids: _, ...story } = stories[Math.max(0, tolds.findIndex(Boolean))];
      const willing = this.areas.filter(
        (area) => told.areas.includes(area.name) || stories.some((one) => isLikelyEnough(area, one)),
      );
      const pieces = await this.extents.ofFires(
        moment.state,
        stories.flatMap(({ fire_ids }) => fire_ids),
      );
      const concerns = approached(willing, story.fire_id === '' ? [extentOfPoint(story)] : pieces, told);
      if (concerns.length === 0) continue;
      own.put(followed, this.key(storyOf(story)), toldAfter(told, concerns, true));
      const others = stories.filter((other) => storyOf(other) !== storyOf(story));
      notices.push({
        ...noticeOf(this.nearAlert(story, told, moment), concerns, told),
        ...(await joinedWith(story, others, moment)),
      });
    }
    return notices;
  }

  private async newFires(own: State, moment: Moment): Promise<Notice[]> {
    const areas = this.areas.filter(({ newFires }) => newFires);
    if (areas.length === 0) return [];
    const fires = (await smallFires(moment)).filter(({ fire }) =>
      areas.some((area) => takesCounties(area, fire.geoids) || mayReach(area, fire)),
    );
    const known = fires.length > 0 ? await this.smallFiresTold(own, moment) : undefined;
    const notices: Notice[] = [];
    for (const small of fires) {
      const told = together([known?.get(small.id)]);
      const isNearAny = areas.some((area) => mayReach(area, small.fire));
      const concerns = approached(
        areas,
        await this.extents.ofFires(moment.state, isNearAny ? [small.id] : []),
        told,
      );
      for (const area of areas) {
        const isKnown = told.areas.includes(area.name) || concerns.some((other) => other.area === area);
        if (!isKnown && takesCounties(area, small.fire.geoids)) concerns.push({ area, approach: undefined });
      }
      if (concerns.length === 0) continue;
      const { alert, isSplinter } = await alertOfSmallFire(small, moment);
      const isFirst = told.areas.length === 0;
      // A channel that knows the fire has only a shorter distance to learn, and not that another area takes it.
      const isNews = isFirst || concerns.some(({ approach }) => approach);
      own.put(followedSmall, this.key(small.id), { ...toldAfter(told, concerns, !isFirst), at: moment.now });
      const already_burning = small.fire.first_detected_at < this.since;
      if (isNews)
        notices.push({
          ...noticeOf(
            isFirst ? { ...alert, already_burning } : this.nearAlert(alert, told, moment),
            concerns,
            told,
          ),
          isSplinter,
        });
    }
    return notices;
  }

  /** By each fire's present id. It drops the old records on the way. */
  private async smallFiresTold(own: State, { state, now }: Moment): Promise<Map<string, Told>> {
    const prefix = this.key('');
    const entries = await own.scan(followedSmall, { prefix });
    const heads = await resolveHeads(
      state,
      entries.map(([key]) => key.slice(prefix.length)),
    );
    const known = new Map<string, Told>();
    for (const [key, told] of entries) {
      const fire = heads.get(key.slice(prefix.length));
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
