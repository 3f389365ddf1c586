export const LANDMASSES = ['contiguous', 'alaska', 'pacific', 'caribbean'] as const;

export type Landmass = (typeof LANDMASSES)[number];

/** Every dividing line lies far from any US county, so this key never cuts a fire in two. */
export function landmassOf(latitude: number, longitude: number): Landmass {
  if (latitude > 50.25) return 'alaska';
  if (longitude < -140 || longitude > 0) return 'pacific';
  return latitude < 21 ? 'caribbean' : 'contiguous';
}
