// Keeps each wildfire's story, and so is the one place that knows whether people have been told of it.
import { sumOf } from '../../lib/domain/wildfires/describe.js';
import { statusOf } from '../../lib/domain/wildfires/status.js';
import type { Wildfire } from '../../lib/domain/wildfires/wildfire.js';
import { jsonTable } from '../../lib/runtime/store/table.js';
import type { State } from '../../lib/runtime/store/transaction.js';
import { MS_PER_DAY, MS_PER_HOUR } from '../../lib/support/time.js';
import { wildfiresUnder } from '../wildfires/index.js';
import type { Moment } from './memory.js';
import type { Judged } from './rules.js';
import {
  NEAR_CERTAIN,
  PAUSE_MS,
  causeOf,
  isLarge,
  joinedStory,
  saidOf,
  stories,
  type Cause,
  type News,
  type Story,
} from './story.js';

export const openingIdOf = (id: string): string => `${id}-large-fire`;

/** How often the story that a wildfire opened has passed to another. It may need one again, but no second opening. */
const handovers = jsonTable<number>('story-handover', 1);

/** No story has this many alerts, so those of one that is taken up again get new ids. */
export const MOST_ALERTS = 1000;

/** A fire is already burning if it began this long ago, and opens as soon as it is heard of. */
const OLD_MS = MS_PER_DAY;
const JUST_NOW_MS = MS_PER_HOUR / 2;

/** A fire that is over when it is first listed as large is news for this long after its discovery. */
const STALE_MS = 14 * MS_PER_DAY;

export interface Arrival {
  /** Until this batch, the incident feed was off or down. */
  wasFeedSilent: boolean;
  /** The feeds have just caught up. */
  isAfterHold: boolean;
}

function isAlreadyBurning({ listing, parts, firstSeenAt }: Wildfire, now: number, arrival: Arrival): boolean {
  const began = Math.min(firstSeenAt ?? now, listing?.discovered_at ?? now);
  const heard = arrival.wasFeedSilent && listing ? [] : parts.map(({ noticedAt }) => noticedAt);
  const noticed = Math.min(listing?.noticedAt ?? now, ...heard);
  return now - began > OLD_MS && (arrival.isAfterHold || now - noticed < JUST_NOW_MS);
}

function isDue({ subject: { wildfire }, isLikely }: Judged, isKnown: boolean, now: number): boolean {
  const { listing } = wildfire;
  const isOver = listing?.containment === 100 || statusOf(wildfire, now) === 'out';
  if (listing && isOver && now - listing.discovered_at > STALE_MS) return false;
  return isLarge(listing) || (isLikely && !isKnown);
}

export class Teller {
  /** `open` has the wildfires of which time alone can bring news, in order of opening. */
  constructor(
    private readonly state: State,
    private readonly open: Set<string>,
    private readonly moment: Moment,
  ) {}

  /** A story goes with the ground that it was about. Of two, the wildfire's own goes on, or else the earlier. */
  async passOn(heirs: ReadonlyMap<string, string>): Promise<void> {
    const order = [...this.open];
    for (const [id, heir] of [...heirs].sort(([a], [b]) => order.indexOf(a) - order.indexOf(b))) {
      const [story, own] = await this.state.getMany(stories, [id, heir]);
      if (!story) continue;
      this.state.put(stories, heir, own ? joinedStory(own, story) : story);
      this.state.delete(stories, id);
      if (story.openingId === openingIdOf(id))
        this.state.put(handovers, id, ((await this.state.get(handovers, id)) ?? 0) + 1);
      if (this.open.delete(id)) this.open.add(heir);
    }
  }

  /** What people should hear of a wildfire that has just been judged, and its story if it has one. */
  async consider(judged: Judged, arrival: Arrival): Promise<{ story?: Story; news?: News }> {
    const { probability } = judged;
    const { wildfire } = judged.subject;
    const { now } = this.moment;
    const known = await this.state.get(stories, wildfire.id);
    if (known) {
      // Only a listing is certain, and it can be corrected.
      const before = known.probability === 1 || wildfire.kind === 'prescribed' ? 0 : (known.probability ?? 0);
      const story = { ...known, probability: probability && Math.max(probability, before) };
      if (story.probability !== known.probability) this.state.put(stories, wildfire.id, story);
      return { story, news: await this.review(wildfire) };
    }
    const earlier = (await this.state.get(handovers, wildfire.id)) ?? 0;
    // Wildfires that burn together are told as one, until one of them is listed as large in its own right.
    const group = await this.state.getMany(stories, wildfire.together?.wildfire_ids ?? []);
    const isInStory = group.some((one) => one && !one.said.isQuiet);
    // People heard of it before, and then as part of another. It has a story again only once it is surely apart.
    if (earlier > 0 && (isInStory || (probability ?? 1) < NEAR_CERTAIN)) return {};
    if (!isDue(judged, isInStory, now)) return {};
    const story: Story = {
      openingId: openingIdOf(wildfire.id),
      basis: isLarge(wildfire.listing) ? 'official' : 'forecast',
      count: earlier * MOST_ALERTS,
      probability,
      said: saidOf(wildfire, probability, now),
    };
    if (earlier > 0) return { story, news: this.tell(story, wildfire, 'resumed') };
    const news = this.tell(story, wildfire, 'opened');
    return { story, news: { ...news, isAlreadyBurning: isAlreadyBurning(wildfire, now, arrival) } };
  }

  /** What time alone has brought since `since`: a fire has gone quiet, or growth has waited long enough. */
  async catchUp(since: number): Promise<News[]> {
    const { now, isSilent } = this.moment;
    const ids = [...this.open];
    const standing = new Map((await wildfiresUnder(this.state, ids)).map((one) => [one.id, one]));
    const told = await this.state.getMany(stories, ids);
    const news: News[] = [];
    for (const [at, id] of ids.entries()) {
      const [wildfire, story] = [standing.get(id), told[at]];
      if (!wildfire || !story) {
        this.open.delete(id);
        continue;
      }
      const pauseEnd = story.said.at + PAUSE_MS;
      const { activeAt } = wildfire;
      const isDue = (since < pauseEnd && pauseEnd <= now) || (activeAt !== null && isSilent(activeAt));
      if (isDue) news.push(...[(await this.review(wildfire)) ?? []].flat());
      else if (activeAt === null) this.keepOpen(wildfire, story);
    }
    return news;
  }

  /** What people should hear of a wildfire that they know. */
  private async review(wildfire: Wildfire): Promise<News | undefined> {
    const { id, together } = wildfire;
    const ids = together?.wildfire_ids ?? [id];
    const group = await this.state.getMany(stories, ids);
    const story = group[ids.indexOf(id)];
    if (!story) return undefined;
    // People know each member's size, and any member's alert has given that of the whole.
    const told = group.flatMap((one) => one?.said ?? []);
    const wholeAcres = Math.max(
      sumOf(told, ({ acres }) => acres),
      ...told.map((said) => said.wholeAcres),
    );
    const leadsGroup = together !== null && group.find((one) => one && !one.said.isQuiet) === story;
    const known = { ...story, said: { ...story.said, wholeAcres } };
    const cause = causeOf(known, wildfire, { leadsGroup, ...this.moment });
    if (cause) return this.tell(known, wildfire, cause);
    this.keepOpen(wildfire, story);
    return undefined;
  }

  private tell(known: Story, wildfire: Wildfire, cause: Cause): News {
    const said = saidOf(wildfire, known.probability, this.moment.now);
    // Silence is believed only once the feeds have been heard, and then has an alert of its own.
    if (cause !== 'opened') said.isQuiet = cause === 'quiet' || (said.isQuiet && known.said.isQuiet);
    const story = { ...known, count: known.count + 1, said };
    this.state.put(stories, wildfire.id, story);
    this.keepOpen(wildfire, story);
    return { cause, wildfire, story, before: known.said };
  }

  private keepOpen(wildfire: Wildfire, { said }: Story): void {
    const { now } = this.moment;
    const burns =
      !said.isQuiet &&
      !said.isPrescribed &&
      (wildfire.activeAt !== null || statusOf(wildfire, now) !== 'out');
    if (burns || now < said.at + PAUSE_MS) this.open.add(wildfire.id);
    else this.open.delete(wildfire.id);
  }
}
