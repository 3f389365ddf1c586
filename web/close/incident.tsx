import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import type { Answer } from '../answer.js';
import type { IncidentDetail } from '../api.js';
import { dotted, time, when } from '../format.js';
import { verticesOf, type CloseUp, type Mark } from '../map/overlay.js';
import { Facts, Layout, Section } from '../parts/layout.js';
import { INCIDENT_TYPES } from '../parts/lists.js';
import { whereIs } from '../places.js';
import { coordinatesOf } from '../search/coordinates.js';
import { useSession } from '../session.js';
import { sizeFigures } from './figures.js';
import { CloseMap } from './map.js';
import { circleOf, markKeys, pointOf, positionOf } from './marks.js';
import { BackTo, type Origin } from './place.js';
import { useWatched } from './watched.js';
import { WeatherNow } from './weather.js';
import { distanceSentence, zoneOf } from './words.js';

const AROUND_KM = 20;

/** An incident that an agency lists and no satellite has seen. */
export function IncidentView({
  incident,
  answer,
  origin,
}: {
  incident: IncidentDetail;
  answer: Answer<unknown>;
  origin?: Origin;
}): VNode {
  const { places, status } = useSession();
  const facts = incident.properties;
  const [state, geoid] = [facts.state ?? '', facts.geoid ?? ''];
  const zone = zoneOf(facts);
  const watched = useWatched(facts, 5 * AROUND_KM);
  const close = useMemo((): CloseUp => {
    const own: Mark[] = [{ role: 'incident', geometry: pointOf(facts) }];
    if (facts.perimeter) own.push({ role: 'perimeter', geometry: facts.perimeter.geometry });
    if (origin) own.push({ role: 'place', geometry: pointOf(origin) });
    const marks = [...own, ...watched.marks];
    return {
      state,
      geoid,
      frame: [circleOf(facts, AROUND_KM), ...own.map(({ geometry }) => geometry)].flatMap(verticesOf),
      marks,
      heat: [],
      pins: [
        { position: positionOf(facts), label: facts.name },
        ...(origin ? [{ position: positionOf(origin), label: origin.title }] : []),
      ],
      keys: markKeys(marks),
    };
  }, [incident, origin, watched.marks]);
  const fileName = `emberline_incident_${facts.id}`;
  return (
    <Layout
      title={facts.name}
      subtitle={dotted(whereIs(facts), INCIDENT_TYPES[facts.type], 'No heat seen from satellites')}
      within={[places.get(state), places.get(geoid)]}
      subject={{ close }}
      map={(props) => <CloseMap {...props} close={close} weather={facts.weather} />}
      answers={[answer]}
      figures={[...sizeFigures(facts), [when(facts.updated_at, status.now, zone), 'Listing updated']]}
      fileName={fileName}
      files={[
        {
          label: 'This incident',
          format: 'GeoJSON',
          name: `${fileName}.geojson`,
          from: `v1/incidents/${encodeURIComponent(facts.id)}`,
        },
      ]}
    >
      <Section title="In short">
        <ul class="reasons lead">
          {origin && (
            <li>
              <b>{distanceSentence(facts, origin.name, facts.perimeter ? undefined : 'Its listed origin')}</b>
            </li>
          )}
          <li>
            An agency lists it, but no satellite has seen its heat. That does not mean it is out: cloud and
            smoke hide fires, and small or fast ones can burn between passes.
          </li>
        </ul>
        {origin && <BackTo origin={origin} />}
      </Section>
      <WeatherNow weather={facts.weather} zone={zone} />
      <Section title="Official listing" note="From the National Interagency Fire Center">
        <Facts
          facts={[
            ['Listed as', facts.listed_name],
            ['Part of', facts.complex],
            ['Discovered', time(facts.discovered_at, zone)],
            ['Updated', time(facts.updated_at, zone)],
            ['Point of origin', coordinatesOf(facts)],
            ['Incident id', facts.id],
          ]}
        />
      </Section>
      {watched.section}
    </Layout>
  );
}
