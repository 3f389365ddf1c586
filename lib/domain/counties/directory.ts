import { UsageError } from '../../support/errors.js';
import { findState, stateOfGeoid, type UsState } from './states.js';

export interface County {
  geoid: string;
  /** Without "County" or "Parish". */
  name: string;
  /** The postal code. */
  state: string;
}

const KIND = / (city and borough|census area|planning region|municipality|municipio|borough|county|parish)$/i;

export function countyOf(geoid: string, name: string): County {
  // The Census writes " city" in lower case when it is the kind of place, and not part of the name.
  return {
    geoid,
    name: name.replace(KIND, '').replace(/ city$/, ''),
    state: stateOfGeoid(geoid)?.code ?? '',
  };
}

/** Baltimore, St. Louis and some in Virginia share their name with a county. */
const isIndependentCity = ({ geoid, state }: County): boolean =>
  ['MD', 'MO', 'NV', 'VA'].includes(state) && geoid.slice(2) >= '510';

/** Drops what people type in different ways: case, accents, spaces and punctuation. */
function plain(name: string): string {
  return name
    .normalize('NFD')
    .toLowerCase()
    .replace(/^saint(e?) /, 'st$1')
    .replace(/[^a-z0-9]/g, '');
}

/** Counties by GEOID and by name. */
export class CountyDirectory {
  private readonly byGeoid: Map<string, County>;

  constructor(readonly all: readonly County[]) {
    this.byGeoid = new Map(all.map((county) => [county.geoid, county]));
  }

  /** A county that these boundaries lack is named by its GEOID. */
  get(geoid: string): County {
    return this.byGeoid.get(geoid) ?? countyOf(geoid, geoid);
  }

  /** Takes a GEOID, `Riverside`, `Riverside County` or `Riverside, CA`. */
  find(typed: string, within?: UsState): County {
    const [name, stateText, ...rest] = typed.split(',').map((part) => part.trim());
    if (rest.some((part) => !/^(USA?|United States|)$/i.test(part)))
      throw new UsageError(`"${typed}" is more than one county and its state. Give each county by itself.`);
    const state = stateText ? findState(stateText) : undefined;
    const matches = this.named(name).filter((county) =>
      [state, within].every((wanted) => !wanted || county.state === wanted.code),
    );
    if (matches.length === 1) return matches[0];
    if (matches.length === 0) {
      throw new UsageError(
        `There is no county "${typed}"${within ? ` in ${within.name}` : ''}.`,
        'not_found',
      );
    }
    const candidates = matches
      .map(
        (county) =>
          `  ${county.geoid}  ${county.name}${isIndependentCity(county) ? ' city' : ''}, ${county.state}`,
      )
      .sort();
    throw new UsageError(
      `${matches.length} counties are named "${typed}". Give the state, or one of these GEOIDs:\n${candidates.join('\n')}`,
      'ambiguous_county',
    );
  }

  /** What the GEOIDs of a typed state or county start with. Empty if neither is given. */
  prefixOf({ state, county }: { state?: string; county?: string }): string {
    const within = state === undefined ? undefined : findState(state);
    return county === undefined ? (within?.fips ?? '') : this.find(county, within).geoid;
  }

  /** Those of a name or GEOID, in any state. */
  named(name: string): County[] {
    if (/^\d{4,5}$/.test(name)) return this.all.filter(({ geoid }) => geoid === name.padStart(5, '0'));
    const called = (text: string): County[] =>
      this.all.filter((county) => plain(county.name) === plain(text));
    const exact = called(name);
    if (exact.length > 0) return exact;
    if (/ city$/i.test(name)) return called(name.slice(0, -' city'.length)).filter(isIndependentCity);
    return called(name.replace(KIND, '')).filter((county) => !isIndependentCity(county));
  }
}
