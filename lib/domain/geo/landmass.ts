export const LANDMASSES = ['contiguous', 'alaska', 'pacific', 'caribbean'] as const;

export type Landmass = (typeof LANDMASSES)[number];

/** Every dividing line lies far from any US county, so this key never cuts a fire in two. */
export function landmassOf(latitude: number, longitude: number): Landmass {
  if (latitude > 50.25) return 'alaska';
  if (longitude < -140 || longitude > 0) return 'pacific';
  return latitude < 21 ? 'caribbean' : 'contiguous';
}

/** South, north, west and east: North America with Hawaii and the Caribbean, the far Aleutians, the Marianas, Samoa. */
const US_BOXES = [
  [14, 75, -180, -60],
  [50, 56, 170, 180],
  [12, 22, 143, 147],
  [-16, -10, -173, -167],
];

/** False where a lost minus sign, swapped axes or a zero have put a US position. */
export const isNearUs = (latitude: number, longitude: number): boolean =>
  US_BOXES.some(
    ([south, north, west, east]) =>
      latitude >= south && latitude <= north && longitude >= west && longitude <= east,
  );
