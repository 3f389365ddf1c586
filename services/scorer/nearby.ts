import { KM_PER_DEGREE, cosDegrees, distanceKm, type Position } from '../../lib/domain/geo/distance.js';
import { jsonTable, type Table } from '../../lib/runtime/store/table.js';
import type { State } from '../../lib/runtime/store/transaction.js';

export interface Circle extends Position {
  radiusKm: number;
}

/** Where a value is, and until when it matters. */
export interface Entry extends Circle {
  id: string;
  until: number;
}

/** The keys of the one-degree squares that a circle touches. */
function squaresOf({ latitude, longitude, radiusKm }: Circle): string[] {
  const north = radiusKm / KM_PER_DEGREE;
  const east = north / Math.max(cosDegrees(latitude), 0.1);
  const keys: string[] = [];
  for (let row = Math.floor(latitude - north); row <= latitude + north; row++)
    for (let column = Math.floor(longitude - east); column <= longitude + east; column++)
      keys.push(`${row}/${(column + 360) % 360}`);
  return keys;
}

/** Finds ids by place. An entry that has expired leaves when its square is next written. */
export class PlaceIndex {
  private readonly squares: Table<Entry[]>;

  constructor(name: string) {
    this.squares = jsonTable(name, 1);
  }

  /** Gives the ids that expired on the way. An entry that moves away stays in its old squares until it expires. */
  async put(state: State, entry: Entry, now: number): Promise<string[]> {
    const keys = squaresOf(entry);
    const expired: string[] = [];
    (await state.getMany(this.squares, keys)).forEach((entries = [], at) => {
      for (const { id, until } of entries) if (until < now && id !== entry.id) expired.push(id);
      state.put(this.squares, keys[at], [
        ...entries.filter(({ id, until }) => id !== entry.id && until >= now),
        entry,
      ]);
    });
    return expired;
  }

  /** The ids of the entries that touch `circle`. */
  async near(state: State, circle: Circle, now: number): Promise<string[]> {
    const ids = new Set<string>();
    for (const entries of await state.getMany(this.squares, squaresOf(circle))) {
      for (const entry of entries ?? []) {
        const reachKm = entry.radiusKm + circle.radiusKm;
        if (entry.until < now || Math.abs(entry.latitude - circle.latitude) * KM_PER_DEGREE > reachKm)
          continue;
        if (distanceKm(entry, circle) <= reachKm) ids.add(entry.id);
      }
    }
    return [...ids];
  }
}
