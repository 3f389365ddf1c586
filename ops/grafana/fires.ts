import { RowBuilder } from '@grafana/grafana-foundation-sdk/dashboard';
import { DISCLAIMER } from '../../lib/domain/messages/alert.js';
import { dashboard, graph, stat } from './panels.js';

const MW = 'suffix: MW';
const KM2 = 'suffix: km²';
const SINCE_MIDNIGHT = 'Counted from midnight UTC. Revised rows can lower it.';

// Every API process reports the same gauges, so they are merged with max.
const BY_SIZE = 'max by (pixels) (emberline_burning_fires)';
const NEW = 'max(emberline_new_fires)';
const LIKELY_LARGE = 'max(emberline_likely_large_fires)';
const byDay = (metric: string, satellites: string): string =>
  `max by (day) (${metric}{satellites="${satellites}"})`;
const polarToday = (metric: string): string => `max(${metric}{day="today", satellites="polar"})`;

// prettier-ignore
export const fires = dashboard('fires', 'Emberline: fires', 'now-7d')
  .description(DISCLAIMER)
  .withPanel(stat('Fires burning', `sum(${BY_SIZE})`, { description: 'Seen in the last 24 hours.' }))
  .withPanel(stat('New in 24 h', NEW))
  .withPanel(stat('Likely to be large', LIKELY_LARGE,
    { alarmFrom: 1, description: `An even or better chance of reaching 1,000 acres. ${DISCLAIMER}` }))
  .withPanel(stat('Large-fire alerts, 24 h', 'sum(increase(emberline_alerts_total{kind="large-fire"}[24h]))',
    { alarmFrom: 0.5 }))
  .withPanel(stat('Summed FRP today', `${polarToday('emberline_day_frp_watts')} / 1e6`,
    { unit: MW, description: `Polar satellites. ${SINCE_MIDNIGHT}` }))
  .withPanel(stat('Counties with fire today', polarToday('emberline_day_counties'),
    { description: `Polar satellites. ${SINCE_MIDNIGHT}` }))

  .withRow(new RowBuilder('Fires seen in the last 24 hours'))
  .withPanel(graph('By size', { '{{pixels}} pixels': BY_SIZE },
    { stacked: true, description: 'In 375 m pixels of the polar satellites. A fire that only GOES has seen has 0.' }))
  .withPanel(graph('Likely to be large', { fires: LIKELY_LARGE }))
  .withPanel(graph('Area', {
    whole: 'max(emberline_burning_area_square_meters) / 1e6',
    'added in a day': 'max(emberline_growth_square_meters) / 1e6',
  }, { unit: KM2, description: 'From detections, which are not a perimeter.' }))

  .withRow(new RowBuilder('Detections by UTC day'))
  .withPanel(graph('Summed FRP, polar satellites',
    { '{{day}}': `${byDay('emberline_day_frp_watts', 'polar')} / 1e6` },
    { unit: MW, description: SINCE_MIDNIGHT }))
  .withPanel(graph('Polar detections', { '{{day}}': byDay('emberline_day_detections', 'polar') },
    { description: SINCE_MIDNIGHT }))
  .withPanel(graph('GOES detections', { '{{day}}': byDay('emberline_day_detections', 'goes') },
    { description: 'GOES looks every few minutes, so its counts cannot be compared with the polar ones.' }))

  .withRow(new RowBuilder('Alerts'))
  .withPanel(graph('Alerts in the last 24 hours',
    { '{{kind}}': 'sum by (kind) (increase(emberline_alerts_total[24h]))' }, { stacked: true }).span(12))
  .withPanel(graph('Fires first seen in the last 24 hours', { fires: NEW }).span(12));
