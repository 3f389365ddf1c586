// The wildfires that one batch changes, until they are described and stored together.
import { describe } from '../../lib/domain/wildfires/describe.js';
import type { Facts, Wildfire } from '../../lib/domain/wildfires/wildfire.js';
import type { State } from '../../lib/runtime/store/transaction.js';
import { forebears } from './forebears.js';
import { move, whereaboutsOf, type Whereabouts } from './places.js';
import { isWildfire, wildfires } from './tables.js';

interface Drafted {
  facts: Facts;
  /** Where the index has it. */
  entered?: Whereabouts;
}

export class Draft {
  private readonly drafted = new Map<string, Drafted>();

  constructor(private readonly state: State) {}

  /** Those that stand under these ids, as the batch has left them so far. */
  async read(ids: readonly string[]): Promise<Facts[]> {
    const stored = await this.state.getMany(wildfires, ids);
    return ids.flatMap((id, at) => this.drafted.get(id)?.facts ?? (isWildfire(stored[at]) ? stored[at] : []));
  }

  /** The facts to change. A wildfire that is not stored begins with none. */
  async edit(id: string): Promise<Facts> {
    if (!this.drafted.has(id)) {
      const stored = await this.state.get(wildfires, id);
      const history = stored?.history ?? [];
      this.drafted.set(
        id,
        isWildfire(stored)
          ? { facts: { ...stored }, entered: whereaboutsOf(stored) }
          : { facts: { id, parts: [], formerNames: [], history } },
      );
    }
    return (this.drafted.get(id) as Drafted).facts;
  }

  /** Lets the rest of the batch find it where it now is. */
  async enter(id: string): Promise<void> {
    const drafted = this.drafted.get(id) as Drafted;
    const after = hasMatter(drafted.facts) ? whereaboutsOf(drafted.facts) : undefined;
    await move(this.state, drafted.entered, after);
    drafted.entered = after;
  }

  /**
   * Stores each, and the wildfires that its heat has joined. One with neither a listing nor heat gives way to its
   * heir, or is deleted. `timeOf` says when a wildfire's facts became known.
   */
  async save(heirs: ReadonlyMap<string, string>, timeOf: (facts: Facts) => number): Promise<Wildfire[]> {
    const saved: Wildfire[] = [];
    for (const [id, { facts }] of this.drafted) {
      await this.enter(id);
      const heir = heirs.get(id);
      if (hasMatter(facts)) {
        const wildfire = describe(facts, await this.partnersOf(facts), timeOf(facts));
        this.state.put(wildfires, id, wildfire);
        saved.push(wildfire);
      } else if (heir) {
        const at = timeOf(await this.edit(heir));
        this.state.put(wildfires, id, { gaveWayTo: heir, at, history: facts.history });
      } else if (isWildfire(await this.state.get(wildfires, id))) {
        this.state.delete(wildfires, id);
        this.state.delete(forebears, id);
      }
    }
    return saved;
  }

  /** Those that share a fire with it, or with one of those. They are drafted too, since their group has changed. */
  private async partnersOf(facts: Facts): Promise<Facts[]> {
    const group = new Set([facts]);
    for (const { parts } of group)
      for (const { sharedWith } of parts) for (const id of sharedWith) group.add(await this.edit(id));
    return [...group].slice(1);
  }
}

export const hasMatter = ({ listing, parts }: Facts): boolean => listing !== undefined || parts.length > 0;
