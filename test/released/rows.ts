import { line, row } from '../support/rows.js';

/** The made-up rows behind `format-1.json`: a long-lived fire, a revision, a merge, conditions and an alert. */
export const STORED_AT = Date.parse('2026-07-07T00:00Z');
export const BATCHES = [
  Array.from({ length: 110 }, (_, pass) =>
    row({ acquired_at: Date.parse('2026-06-01T00:00Z') + pass * 10_800_000, longitude: -116 }),
  ),
  [row({ tier: 'rt', frp_mw: 3 }), row({ latitude: 33.85, at: '2026-07-06T09:00Z', satellite: 'GOES-18' })],
  line(40, { latitude: 33.701, frp_mw: 150, brightness_k: 340.5, daynight: 'night', confidence: 'high' }),
  [0, 1].map((copy) =>
    row({
      at: '2016-02-01T20:00Z',
      satellite: 'WildfireDB',
      tier: 'standard',
      copy,
      conditions: { TEMP_min: -4.5 },
    }),
  ),
];
