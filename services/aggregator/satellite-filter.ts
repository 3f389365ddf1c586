import {
  SATELLITES,
  isGeostationary,
  isNgfs,
  type SatelliteName,
} from '../../lib/domain/detections/codes.js';
import { UsageError } from '../../lib/support/errors.js';

const plain = (name: string): string => name.toLowerCase().replace(/[^a-z0-9]/g, '');

const GROUPS: Record<string, readonly SatelliteName[]> = {
  all: SATELLITES,
  polar: SATELLITES.filter((_, code) => !isGeostationary(code)),
  goes: SATELLITES.filter((_, code) => isGeostationary(code) && !isNgfs(code)),
  ngfs: SATELLITES.filter((_, code) => isNgfs(code)),
  viirs: ['S-NPP', 'NOAA-20', 'NOAA-21'],
  modis: ['Terra', 'Aqua'],
  landsat: ['Landsat-8', 'Landsat-9'],
};

/** What FIRMS's files call them. */
const SHORT_NAMES: Record<string, SatelliteName> = {
  n: 'S-NPP',
  npp: 'S-NPP',
  suominpp: 'S-NPP',
  n20: 'NOAA-20',
  n21: 'NOAA-21',
  t: 'Terra',
  a: 'Aqua',
  l8: 'Landsat-8',
  l9: 'Landsat-9',
  g16: 'GOES-16',
  g17: 'GOES-17',
  g18: 'GOES-18',
  g19: 'GOES-19',
};

const MEANINGS = new Map<string, readonly SatelliteName[]>([
  ...Object.entries(GROUPS),
  ...Object.entries(SHORT_NAMES).map(([short, name]) => [short, [name]] as const),
  ...SATELLITES.map((name) => [plain(name), [name]] as const),
]);

/**
 * The codes of the satellites that a user named, with commas between. GOES looks every few minutes and
 * would swamp the rest, so it counts only on request.
 */
export function parseSatellites(typed = 'polar'): Set<number> {
  const names = typed.split(',').flatMap((name) => {
    const meant = MEANINGS.get(plain(name));
    if (meant) return meant;
    throw new UsageError(
      `"${name}" is no satellite. Choose from: ${[...Object.keys(GROUPS), ...SATELLITES].join(', ')}.`,
    );
  });
  return new Set(names.map((name) => SATELLITES.indexOf(name)));
}
