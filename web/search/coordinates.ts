import type { Position } from '../../lib/domain/geo/distance.js';

const NUMBER = String.raw`(\d+(?:\.\d+)?)`;
/** Degrees, with minutes and seconds only after their signs, and a hemisphere after them. */
const ANGLE = String.raw`([+-]?)${NUMBER}(?:\s*°(?:\s*${NUMBER}\s*'(?:\s*${NUMBER}\s*")?)?)?\s*([NSEW]?)`;
const PAIR = new RegExp(String.raw`^\(?${ANGLE}(?:\s*[,;/]\s*|\s+)${ANGLE}\)?$`);

function angleOf([sign, degrees, minutes = '0', seconds = '0', side]: string[]): {
  value: number;
  side: string;
} {
  const size = Math.max(+minutes, +seconds) < 60 ? +degrees + +minutes / 60 + +seconds / 3600 : NaN;
  return { value: sign === '-' || /[SW]/.test(side) ? -size : size, side };
}

/** Latitude and longitude as people paste them: in decimals or degrees and minutes, signed or with letters. */
export function parseCoordinates(typed: string): Position | undefined {
  const plain = typed
    .trim()
    .toUpperCase()
    .replace(/[−–]/g, '-')
    .replace(/[′’]/g, "'")
    .replace(/[″”]|''/g, '"');
  const parts = PAIR.exec(plain)?.slice(1);
  if (!parts) return undefined;
  const [first, second] = [angleOf(parts.slice(0, 5)), angleOf(parts.slice(5))];
  // No US land is south of 15° S or north of 72° N, so such a figure is the longitude.
  const isTurned = first.side ? /[EW]/.test(first.side) : first.value < -60 || first.value > 90;
  const [north, east] = isTurned ? [second, first] : [first, second];
  if (/[EW]/.test(north.side) || /[NS]/.test(east.side)) return undefined;
  // The minus is often left out. Only Guam's and the far Aleutians' longitudes are truly east.
  const isWest =
    !east.side &&
    east.value > 64 &&
    east.value < 170 &&
    !(north.value < 21 && east.value > 144 && east.value < 147);
  const position = { latitude: north.value, longitude: isWest ? -east.value : east.value };
  return Math.abs(position.latitude) <= 85 && Math.abs(position.longitude) <= 180 ? position : undefined;
}

/** To about 100 m, which is as close as a link should tell where someone is. */
export const idOfPosition = ({ latitude, longitude }: Position): string =>
  [latitude, longitude].map((degrees) => Number(degrees.toFixed(3))).join();

export const coordinatesOf = ({ latitude, longitude }: Position): string =>
  `${Math.abs(latitude).toFixed(3)}° ${latitude < 0 ? 'S' : 'N'}, ${Math.abs(longitude).toFixed(3)}° ${longitude < 0 ? 'W' : 'E'}`;
