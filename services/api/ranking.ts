import { compareText } from '../../lib/support/sorted.js';

export interface Page {
  ids: string[];
  /** How many there are on all pages. */
  matched: number;
}

/** Finds one page of a list, holding only the ids on it and before it. */
export class Ranking {
  private readonly best: { id: string; merits: number[] }[] = [];
  private readonly offset: number;
  private readonly end: number;
  private matched = 0;

  constructor({ offset = 0, limit }: { offset?: number; limit: number }) {
    this.offset = offset;
    this.end = offset + limit;
  }

  /** The higher a merit, the earlier. Each one settles ties of those before it, and the id settles the rest. */
  add(id: string, merits: number[]): void {
    this.matched++;
    if (this.best.push({ id, merits }) > 2 * this.end) this.trim();
  }

  page(): Page {
    this.trim();
    return { ids: this.best.slice(this.offset).map(({ id }) => id), matched: this.matched };
  }

  private trim(): void {
    this.best
      .sort(
        (a, b) =>
          a.merits.reduce((order, merit, at) => order || b.merits[at] - merit, 0) || compareText(a.id, b.id),
      )
      .splice(this.end);
  }
}
