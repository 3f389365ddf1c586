export const KM_PER_DEGREE = 111.195;

export const cosDegrees = (degrees: number): number => Math.cos((degrees * Math.PI) / 180);

/** Brings a longitude, or a difference of two, into -180 to 180. */
export function wrapLongitude(degrees: number): number {
  return degrees > 180 ? degrees - 360 : degrees < -180 ? degrees + 360 : degrees;
}

export interface Position {
  latitude: number;
  longitude: number;
}

/** Great-circle distance. */
export function distanceKm(a: Position, b: Position): number {
  const haversine = (degrees: number): number => Math.sin((degrees * Math.PI) / 360) ** 2;
  const across = cosDegrees(a.latitude) * cosDegrees(b.latitude) * haversine(b.longitude - a.longitude);
  const angle = 2 * Math.asin(Math.sqrt(Math.min(1, haversine(b.latitude - a.latitude) + across)));
  return ((angle * 180) / Math.PI) * KM_PER_DEGREE;
}

/** West, south, east, north. */
export type Box = [number, number, number, number];

export const ACRES_PER_KM2 = 247.105;
