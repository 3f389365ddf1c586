import type { County } from './directory.js';

/** What a county is called where it lies. Alaska and the territories mix several kinds, so theirs go unsaid. */
function kindOf({ geoid, name, state }: County): string {
  if (['MD', 'MO', 'NV', 'VA'].includes(state) && geoid.slice(2) >= '510')
    return name.endsWith('City') ? '' : ' city';
  if (state === 'LA') return ' Parish';
  const isPlanningRegion = state === 'CT' && geoid >= '09110';
  return isPlanningRegion || ['AK', 'DC', 'PR', 'VI', 'GU', 'MP', 'AS', ''].includes(state) ? '' : ' County';
}

export const countyTitle = (county: County): string =>
  [county.name + kindOf(county), county.state].filter(Boolean).join(', ');
