// Shows what a replay's alerts would have brought each channel, through the real outbox, and sends nothing.
import type { CountyDirectory } from '../../lib/domain/counties/directory.js';
import { EmbeddedRuntime } from '../../lib/runtime/embedded/runtime.js';
import { MemoryStore } from '../../lib/runtime/store/memory.js';
import type { StateReader } from '../../lib/runtime/store/table.js';
import { MS_PER_MINUTE, isoOfMs } from '../../lib/support/time.js';
import type { Log } from '../../lib/support/log.js';
import { Extents } from './areas/extents.js';
import { Audience } from './audience.js';
import type { Moment } from './burning.js';
import { parseListeners, type DeliverySettings, type Listener } from './config.js';
import { withFullLinks } from './notice.js';
import { Outbox } from './outbox.js';
import { TIMING } from './retry.js';
import { wordingOf } from './words/wording.js';

/** GOES brings a step every few seconds of a recording, and a look at the fires after each would be slow. */
const LOOK_EVERY_MS = 5 * MS_PER_MINUTE;

export interface PreviewedMessage {
  /** A channel, or a watch area that has none. */
  to: string;
  at: string;
  title: string;
  /** With its link. */
  text: string;
}

export class DeliveryPreview {
  private audiences: Listener[] = [];
  private outboxes: Outbox[] = [];
  private last: { state: StateReader; now: number } | undefined;
  private lookedAt = -Infinity;

  constructor(
    private readonly settings: DeliverySettings,
    private readonly directory: CountyDirectory,
    private readonly show: (message: PreviewedMessage) => void,
  ) {}

  /** Call it before the first step. Throws a `UsageError` for a bad config. */
  async start(state: StateReader, log: Log): Promise<void> {
    this.audiences = await parseListeners(this.settings, this.directory, log);
    const store = new EmbeddedRuntime([], new MemoryStore());
    const extents = new Extents();
    this.last = { state, now: 0 };
    const momentOf = (): Moment => ({ ...this.last!, directory: this.directory, mode: 'replay' });
    this.outboxes = this.audiences.map(
      ({ areas, isForPeople }, at) =>
        new Outbox(new Audience(String(at), areas, extents, 0), {
          store,
          momentOf,
          isForPeople,
          gatherMs: TIMING.gatherMs,
        }),
    );
    for (const outbox of this.outboxes) await outbox.open();
  }

  /** Call it after each step, with the state that the step left. */
  async observe(state: StateReader, now: number, hasAlerts: boolean): Promise<void> {
    this.last = { state, now };
    if (!hasAlerts && now - this.lookedAt < LOOK_EVERY_MS) return;
    this.lookedAt = now;
    await this.deliver(async (outbox) => {
      await outbox.refill();
      await outbox.lookAround();
    });
  }

  /** Shows what the last steps brought, and the digests that were not yet due. */
  async finish(state: StateReader): Promise<void> {
    await this.observe(state, this.last?.now ?? 0, true);
    await this.deliver((outbox) => outbox.releaseAll());
  }

  private async deliver(fill: (outbox: Outbox) => Promise<void>): Promise<void> {
    const { publicUrl, units } = this.settings;
    for (const [at, outbox] of this.outboxes.entries()) {
      await fill(outbox);
      const notices = await outbox.waiting();
      for (const notice of notices) {
        const { title, details, link } = wordingOf({ ...withFullLinks(notice, publicUrl), units }, Infinity);
        const text = link ? `${details}\n${link}` : details;
        this.show({ to: this.audiences[at].name, at: isoOfMs(this.last!.now), title, text });
      }
      await outbox.remove(notices.map(({ key }) => key));
    }
  }
}
