import type { VNode } from 'preact';
import { FIRE_COLOURS, INTENSITY_COLOURS, type Key } from '../colours.js';
import { shortNumber } from '../format.js';
import type { Scene } from './scene.js';

export function keysOf({ totals, breaks, scale, spots, close }: Scene): Key[] {
  if (close) return close.keys;
  const bands = INTENSITY_COLOURS.map((colour, index) => ({
    colour,
    label: index === 0 ? `<${shortNumber(breaks[0])}` : `${shortNumber(breaks[index - 1])}+`,
  }));
  const dots: Key['entries'] = scale.labels.map((label, level) => ({ colour: FIRE_COLOURS[level], label }));
  if (spots.some(({ level }) => level === undefined)) dots.push({ label: 'Not scored' });
  const counties: Key = { title: 'Summed fire radiative power by county, MW', shape: 'band', entries: bands };
  const fires: Key = { title: scale.title, shape: 'dot', entries: dots };
  return totals ? [counties, fires] : [fires];
}

export function Legend({ scene }: { scene: Scene }): VNode {
  return (
    <div class="legend">
      {keysOf(scene).map(({ title, shape, entries }) => (
        <div>
          <p>{title}</p>
          <ul class={shape}>
            {entries.map(({ colour, label, sign }) => (
              <li>
                {sign ? (
                  <b aria-hidden="true" style={{ color: colour }}>
                    {sign}
                  </b>
                ) : (
                  <i class={colour ? undefined : 'ring'} style={{ background: colour }} />
                )}
                {label}
              </li>
            ))}
          </ul>
        </div>
      ))}
    </div>
  );
}
