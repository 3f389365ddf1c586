// The judge shares nothing with the rule under test: it has another list of incidents, and a looser match.
import { ACRES_PER_KM2, distanceKm } from '../../lib/domain/geo/distance.js';
import { nameKeyOf } from '../../lib/domain/incidents/name.js';
import { isLarge, type Incident } from '../../lib/ml/backtest/incidents.js';
import { MS_PER_DAY } from '../../lib/support/time.js';
import { markdownTable } from '../../services/trainer/markdown.js';
import { percent, type LinkedFire, type Season } from './season.js';

const ORIGIN_KM = 5;

/** Of the fires that come within 5 km of the origin, that with most pixels within 5 km plus the incident's diameter. */
function fireOf(incident: Incident, { fires }: Season): LinkedFire | undefined {
  const [from, to] = [incident.discoveredAt - MS_PER_DAY, incident.discoveredAt + 30 * MS_PER_DAY];
  const reachKm = ORIGIN_KM + 2 * Math.sqrt(incident.acres / ACRES_PER_KM2 / Math.PI);
  return fires
    .filter(({ heat }) => distanceKm(heat.start, incident) <= heat.radiusKm + ORIGIN_KM)
    .map((fire) => ({
      fire,
      kms: fire.heat.spots
        .filter(({ first, last }) => last >= from && first <= to)
        .map((spot) => distanceKm(spot, incident))
        .filter((km) => km <= reachKm),
    }))
    .filter(({ kms }) => kms.some((km) => km <= ORIGIN_KM))
    .sort((a, b) => b.kms.length - a.kms.length)
    .at(0)?.fire;
}

const VERDICTS = [
  'Bears its name',
  'Lists it, after a larger incident',
  'Has no name',
  'Has only other names',
];

function verdictOf(incident: Incident, { link }: LinkedFire): string {
  const place = link.incidents.findIndex((listed) => nameKeyOf(listed) === nameKeyOf(incident));
  return VERDICTS[place >= 0 ? Math.min(place, 1) : link.incidents.length === 0 ? 2 : 3];
}

export function nameReport(season: Season, incidents: Incident[]): string {
  const large = incidents.filter(
    (incident) =>
      isLarge(incident) && incident.discoveredAt >= season.from && incident.discoveredAt <= season.to,
  );
  const judged = large.flatMap((incident) => {
    const fire = fireOf(incident, season);
    return fire ? { incident, fire, verdict: verdictOf(incident, fire) } : [];
  });
  const counts = VERDICTS.map((verdict) => judged.filter((one) => one.verdict === verdict).length);
  const misses = judged
    .filter(({ verdict }) => VERDICTS.indexOf(verdict) > 1)
    .map(
      ({ incident, fire }) =>
        `${incident.name} (${fire.heat.id}: ${fire.link.incidents.at(0)?.name ?? 'no name'})`,
    );
  return [
    `Of ${large.length} large wildfires, ${judged.length} have heat.`,
    markdownTable(
      ['Its fire', 'Incidents', 'Share'],
      VERDICTS.map((verdict, at) => [verdict, counts[at], percent(counts[at], judged.length)]),
    ),
    `Missed: ${misses.join('; ')}.`,
  ].join('\n\n');
}
