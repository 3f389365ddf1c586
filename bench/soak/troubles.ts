import { createHash } from 'node:crypto';
import { randomOf } from '../../lib/ml/trees/random.js';
import { MS_PER_DAY, MS_PER_HOUR } from '../../lib/support/time.js';
import { HEADERS, type Stretch } from './recording.js';

const BAD_REPLIES = ['empty', 'cut', 'cut without a length', 'page', 'busy'] as const;

export type Fault = (typeof BAD_REPLIES)[number] | 'unreachable';

export interface Troubles {
  /** What becomes of a request, if it is not answered well. */
  faultOf(path: string, now: number): Fault | undefined;
  /** In order. The service is stopped amid the first polls from `at`, and started again after `downMs`. */
  restarts: { at: number; downMs: number }[];
}

export const CALM: Troubles = { faultOf: () => undefined, restarts: [] };

const BAD_SHARE = 0.2;
/** Longer than the silence that makes a fire quiet. */
const LONG_MS = 52 * MS_PER_HOUR;

/** The same for the same seed, in whatever order requests come. */
export function troublesOf(seed: number, { from, to }: Stretch): Troubles {
  const random = randomOf(seed);
  const between = (low: number, high: number): number => Math.round(low + random() * (high - low));
  const days = (to - from) / MS_PER_DAY;
  const sources = [...Object.keys(HEADERS), 'WFIGS'];

  // Once the service is down for two days, and, if there is room, once the network is.
  const room = days >= 8 ? (to - from) / 2 : to - from;
  const downAt = between(from + 0.5 * MS_PER_DAY, from + room - LONG_MS - 0.25 * MS_PER_DAY);
  const cutAt = days >= 8 ? between(from + room + 0.5 * MS_PER_DAY, to - LONG_MS) : Infinity;
  const restarts = [
    { at: downAt, downMs: LONG_MS },
    ...Array.from({ length: Math.ceil(days / 3) }, () => ({
      at: between(from, to),
      downMs: between(0, 3 * MS_PER_HOUR),
    })),
  ].sort((a, b) => a.at - b.at);

  // After each, one source is back at once and the others hours later.
  const returning = (start: number): { source: string; from: number; to: number }[] => {
    const first = between(0, sources.length - 2);
    return sources.map((source, index) => ({
      source,
      from: start,
      to: start + LONG_MS + (index === first ? 0 : between(2, 10) * MS_PER_HOUR),
    }));
  };
  const outages = [
    ...returning(downAt),
    ...returning(cutAt),
    ...Array.from({ length: Math.ceil(days / 2) }, () => {
      const start = between(from, to);
      return {
        source: sources[between(0, sources.length - 1)],
        from: start,
        to: start + between(1, 12) * MS_PER_HOUR,
      };
    }),
  ];

  return {
    restarts,
    faultOf(path, now) {
      if (now >= to) return undefined;
      if (outages.some((outage) => path.includes(outage.source) && now >= outage.from && now < outage.to))
        return 'unreachable';
      const draw = createHash('sha256').update(`${seed} ${path} ${now}`).digest().readUInt32BE() / 2 ** 32;
      // The long windows, by which a gap is filled, fail most.
      return BAD_REPLIES[
        Math.floor((draw / (path.includes('_7d') ? 2.5 * BAD_SHARE : BAD_SHARE)) * BAD_REPLIES.length)
      ];
    },
  };
}
