/** The first reason found against each bad row of a batch. */
export class Reasons extends Map<number, string> {
  add(row: number, reason: string): void {
    if (!this.has(row)) this.set(row, reason);
  }
}
