import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { Alert, Fire, FireFacts, Fires } from '../api.js';
import { GOES_COLOUR, INK } from '../colours.js';
import { acres, count, megawatts, percent, time } from '../format.js';
import { Chart } from '../parts/chart.js';
import type { Download } from '../parts/downloads.js';
import { Layout, Section } from '../parts/layout.js';
import { Kind, estimateOf, sizeOf } from '../parts/lists.js';
import { fireTitle } from '../places.js';
import { useApi, useSession } from '../session.js';
import { nearTown } from '../towns.js';
import { growthChart, isGoes, powerChart } from './fire-charts.js';
import { Missing } from './missing.js';
import { NextDayPower, SizeClasses } from './outlook.js';

function Reasons({ fire, alerts }: { fire: FireFacts; alerts: readonly Alert[] }): VNode {
  const { status } = useSession();
  const opening = alerts.findLast(({ kind }) => kind === 'large-fire');
  const reasons = opening?.reasons ?? fire.reasons ?? [];
  const then =
    opening && opening.probability !== null ? `, at a chance of ${percent(opening.probability)}` : '';
  return (
    <Section
      title={opening ? 'Why it alerted' : 'No alert'}
      note={
        opening
          ? `Raised ${time(opening.raised_at)}${then}`
          : fire.model === null
            ? 'It was loaded as history, which is never scored.'
            : 'What is known of it so far'
      }
    >
      <ul class="reasons">
        {reasons.map((reason) => (
          <li>{reason}</li>
        ))}
      </ul>
      <p class="note">{status.notice}</p>
    </Section>
  );
}

function Record({ fire, alerts }: { fire: FireFacts; alerts: readonly Alert[] }): VNode {
  const { places, linkTo } = useSession();
  const { latitude, longitude } = fire;
  const facts: [string, string | (VNode | undefined)[]][] = [
    ['First seen', time(fire.first_detected_at)],
    ['Last seen', time(fire.last_detected_at)],
    [
      'Centre',
      `${Math.abs(latitude).toFixed(3)}° ${latitude < 0 ? 'S' : 'N'}, ${Math.abs(longitude).toFixed(3)}° ${longitude < 0 ? 'W' : 'E'}`,
    ],
    [
      'Counties',
      fire.geoids.map((id) => <a href={linkTo({ kind: 'counties', id })}>{places.get(id)?.title ?? id}</a>),
    ],
    ['Polar satellites', count(fire.detections, 'detection')],
    ['GOES', count(fire.goes_detections, 'detection')],
    ['Summed power, polar', megawatts(fire.fire_intensity)],
    ['Hottest pixel, polar', megawatts(fire.peak_frp_mw)],
    ['Scored by', fire.model ?? 'Not scored'],
    ['Fire id', fire.id],
  ];
  return (
    <Section title="The record">
      <dl class="facts">
        {facts.map(([name, value]) => (
          <div>
            <dt>{name}</dt>
            <dd>{value}</dd>
          </div>
        ))}
        {alerts.map((alert) => (
          <div>
            <dt>
              <Kind alert={alert} />
            </dt>
            <dd>
              {time(alert.raised_at)} · {estimateOf(alert)}
            </dd>
          </div>
        ))}
      </dl>
    </Section>
  );
}

function filesOf(fire: Fire, fileName: string, isSimulated: boolean): Download[] {
  const { id, timeline = [] } = fire.properties;
  const lines = [
    ['time', 'satellite', 'frp_mw', 'area_km2', ...(isSimulated ? ['simulated'] : [])],
    ...timeline.map((pass) => [
      pass.time,
      pass.satellite,
      pass.frp_mw,
      pass.area_km2,
      ...(isSimulated ? [true] : []),
    ]),
  ];
  return [
    { label: 'This fire', format: 'GeoJSON', name: `${fileName}.geojson`, from: `v1/fires/${id}` },
    {
      label: 'Its passes',
      format: 'CSV',
      name: `${fileName}.csv`,
      from: () =>
        new Blob(
          lines.map((line) => `${line.join()}\n`),
          { type: 'text/csv' },
        ),
    },
  ];
}

function FoundFire({ fire }: { fire: Fire }): VNode {
  const { places, towns, status } = useSession();
  const facts = fire.properties;
  const standing = [facts.active ? 'Active' : 'No longer active', nearTown(towns, facts)]
    .filter(Boolean)
    .join(', ');
  const { timeline: passes = [] } = facts;
  const alerts = useApi<Alert[]>('v1/alerts', { fire_id: facts.id });
  const burning = { from: facts.first_detected_at.slice(0, 10), to: facts.last_detected_at.slice(0, 10) };
  const nearby = useApi<Fires>('v1/fires', { ...burning, state: facts.state, limit: 300 });
  const history = {
    passes,
    alertedAt: alerts.data?.findLast(({ kind }) => kind === 'large-fire')?.raised_at,
  };
  const fileName = `emberline_fire_${facts.id}`;

  const figures: [string, string][] = [[sizeOf(facts), 'Area seen burning']];
  if (facts.area_km2 > 0) figures.push([`+${acres(facts.growth_km2_24h)}`, 'In its last 24 hours']);
  if (facts.probability !== null) figures.unshift([percent(facts.probability), 'Chance of 1,000 acres']);
  return (
    <Layout
      title={fireTitle(facts)}
      subtitle={`${standing}. Last seen ${time(facts.last_detected_at)}`}
      within={[places.get(facts.state), places.get(facts.geoid)]}
      subject={{ fire, fires: nearby.data?.features }}
      loads={[alerts, nearby]}
      figures={figures}
      fileName={fileName}
      files={filesOf(fire, fileName, status.simulated)}
    >
      {alerts.data && <Reasons fire={facts} alerts={alerts.data} />}
      <Section title="Growth and power" note="Times are UTC">
        {facts.area_km2 > 0 ? (
          <Chart rows={history} draw={growthChart} />
        ) : (
          <p class="note">Only GOES has seen this fire, and its pixels are too coarse to give an area.</p>
        )}
        {passes.some(({ frp_mw }) => frp_mw !== null) ? (
          <>
            <Chart rows={history} draw={powerChart} />
            <ul class="dot">
              {!passes.every(isGoes) && (
                <li>
                  <i style={{ background: INK.accent }} />
                  Polar satellites
                </li>
              )}
              {passes.some(isGoes) && (
                <li>
                  <i style={{ background: GOES_COLOUR }} />
                  GOES
                </li>
              )}
            </ul>
          </>
        ) : (
          <p class="note">No satellite has measured its power.</p>
        )}
      </Section>
      <NextDayPower of="this fire" nextDay={facts.next_day} />
      <SizeClasses fire={facts} />
      <Record fire={facts} alerts={alerts.data ?? []} />
    </Layout>
  );
}

export function FireView({ id }: { id: string }): VNode {
  const { linkTo } = useSession();
  const [isGone, setGone] = useState(false);
  const { data: fire, error } = useApi<Fire>(isGone ? undefined : `v1/fires/${id}`);
  const current = fire?.properties.id;
  useEffect(() => void (error?.status === 404 && setGone(true)), [error]);
  // The API redirects the id of a fire that has merged into an older one, and the link follows it.
  useEffect(
    () => void (current && current !== id && location.replace(linkTo({ kind: 'fires', id: current }))),
    [current],
  );
  if (isGone) return <Missing message={`There is no fire "${id}".`} />;
  if (fire && current === id) return <FoundFire fire={fire} />;
  return (
    <main class="splash" aria-busy={!error}>
      <p role="status">{error?.message ?? 'Loading the fire…'}</p>
    </main>
  );
}
