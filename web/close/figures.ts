import { acres, whole, type Sized } from '../format.js';
import type { Figure } from '../parts/layout.js';

/** The one size with its source, and the containment if an agency has given it. */
export function sizeFigures(facts: Sized & { containment: number | null }): Figure[] {
  const figures: Figure[] = [];
  if (facts.size_acres !== null)
    figures.push([
      acres(facts),
      facts.size_source === 'official' ? 'Official size' : 'Estimated from satellites',
    ]);
  if (facts.containment !== null) figures.push([`${whole(facts.containment)}%`, 'Contained']);
  return figures;
}
