import type { VNode } from 'preact';
import { pinWidthPx, type Pin } from '../map/overlay.js';
import type { Screen } from '../map/scene.js';
import { useSession } from '../session.js';

const HEIGHT_PX = 22;

/** Names and numbers over either kind of map. They are the page's own text, so a basemap needs no fonts. */
export function Pins({
  pins,
  screen: { width, height, cornerPx, pointOf },
}: {
  pins: readonly Pin[];
  screen: Screen;
}): VNode {
  const { linkTo } = useSession();
  const taken: { left: number; right: number; y: number }[] = [];
  function place(pin: Pin, x: number, y: number, isLeftward: boolean): boolean {
    const [left, right] = isLeftward ? [x - pinWidthPx(pin), x] : [x, x + pinWidthPx(pin)];
    const isFree =
      left >= 0 &&
      right <= width - (y - HEIGHT_PX < cornerPx ? cornerPx : 0) &&
      !taken.some((box) => box.left < right && left < box.right && Math.abs(box.y - y) < HEIGHT_PX);
    if (isFree) taken.push({ left, right, y });
    return isFree;
  }
  return (
    <div class="pins" aria-hidden="true">
      {pins.map((whole) => {
        const [x, y] = pointOf(whole.position);
        if (x < 0 || x > width || y < HEIGHT_PX || y > height || (x > width - cornerPx && y < cornerPx))
          return null;
        // A crowded pin gives up its side, and then its name. A neighbour's keeps its side, or is left out.
        const forms = whole.rank ? [whole, { ...whole, label: undefined }] : [whole];
        const found = forms
          .flatMap((pin) =>
            (pin.view && !pin.rank ? [false] : [false, true]).map((isLeftward) => ({ pin, isLeftward })),
          )
          .find(({ pin, isLeftward }) => place(pin, x, y, isLeftward));
        if (!found) return null;
        const { label, rank, view } = found.pin;
        return (
          <a
            class={found.isLeftward ? 'pin leftward' : 'pin'}
            href={view && linkTo(view)}
            tabIndex={-1}
            style={{ left: `${x}px`, top: `${y}px` }}
          >
            {rank && <span class="rank">{rank}</span>}
            {label && <span>{label}</span>}
          </a>
        );
      })}
    </div>
  );
}
