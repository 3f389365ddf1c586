import { sureKm, type Approach } from './areas/zone.js';
import { placesOf, type Notice } from './notice.js';
import { isContained, isLesserMember } from './words/phrases.js';
import { isFlareUp } from './words/reasons.js';

export const URGENCIES = ['urgent', 'high', 'normal', 'low'] as const;

export type Urgency = (typeof URGENCIES)[number];

/** A fire can run this far between two polar passes. It is above GOES's blur, so GOES alone can show it. */
const THREAT_KM = 3;
const THREAT_CHANCE = 0.1;

const isThreatened = (place: Approach): boolean =>
  sureKm(place) <= THREAT_KM || (place.chance ?? 0) >= THREAT_CHANCE;

/** Most listings without heat are of a tree that lightning struck. Such a one threatens only what is this near. */
const SLIGHT = { acres: 10, km: 1 };

export function urgencyOf(notice: Notice): Urgency {
  const { alert, first, isNearer, isPrescribed, isJoining, parts } = notice;
  if (parts) return parts.some((part) => urgencyOf(part) === 'urgent') ? 'urgent' : 'normal';
  // A contained fire that comes closer is not contained, or is part of one that is not.
  const isHeld = isContained(alert) && (!isNearer || (first && !alert.together));
  if (alert.kind === 'quiet' || isPrescribed) return 'low';
  if (isHeld) return isLesserMember(alert) ? 'normal' : 'low';
  const places = placesOf(notice);
  if (alert.fire_id === '' && (alert.size_acres ?? 0) < SLIGHT.acres)
    return places.some((place) => place.isNews && sureKm(place) <= SLIGHT.km) ? 'urgent' : 'normal';
  const isWorse = !isJoining && (first || ['large-fire', 'listed'].includes(alert.kind) || isFlareUp(notice));
  if (places.some((place) => isThreatened(place) && (place.isNews || isWorse))) return 'urgent';
  return places.at(0)?.isNews || (isWorse && !alert.already_burning) ? 'high' : 'normal';
}
