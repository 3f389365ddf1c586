// Shows what a replay's alerts would have brought each channel, through the real outbox, and sends nothing.
import type { CountyDirectory } from '../../lib/domain/counties/directory.js';
import { EmbeddedRuntime } from '../../lib/runtime/embedded/runtime.js';
import { MemoryStore } from '../../lib/runtime/store/memory.js';
import type { StateReader } from '../../lib/runtime/store/table.js';
import { MS_PER_MINUTE, isoOfMs } from '../../lib/support/time.js';
import { silentLog, type Log } from '../../lib/support/log.js';
import { Forecaster } from '../outlooks/index.js';
import { Extents } from './areas/extents.js';
import { parseListeners, type DeliverySettings, type Listener } from './config.js';
import { Desk } from './desk.js';
import { withFullLinks } from './notice.js';
import { dropSent, waitingFor } from './outbox.js';
import { TIMING } from './retry.js';
import { urgencyOf } from './urgency.js';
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
  private readonly store = new EmbeddedRuntime([], new MemoryStore());
  private readonly desk: Desk;
  private last!: { state: StateReader; now: number };
  private lookedAt = -Infinity;

  constructor(
    private readonly settings: DeliverySettings,
    private readonly directory: CountyDirectory,
    private readonly show: (message: PreviewedMessage) => void,
  ) {
    const { units, publicUrl } = settings;
    const extents = new Extents(new Forecaster(settings, silentLog));
    const rest = { directory, mode: 'replay', extents, units, publicUrl } as const;
    this.desk = new Desk({ store: this.store, momentOf: () => ({ ...this.last, ...rest }), timing: TIMING });
  }

  /** Call it before the first step. Throws a `UsageError` for a bad config. */
  async start(state: StateReader, log: Log): Promise<void> {
    this.audiences = await parseListeners(this.settings, this.directory, log);
    this.last = { state, now: 0 };
    // An area's name cannot be a key.
    await this.desk.seat(this.audiences.map((listener, at) => ({ ...listener, name: String(at) })));
  }

  /** Call it after each step, with the state that the step left. A look is put off only if `nextAt` is soon. */
  async observe(state: StateReader, now: number, hasAlerts: boolean, nextAt = Infinity): Promise<void> {
    this.last = { state, now };
    if (!hasAlerts && nextAt - this.lookedAt < LOOK_EVERY_MS) return;
    this.lookedAt = now;
    await this.desk.turn();
    await this.deliver();
  }

  /** Shows what the last steps brought, and what was held and not yet due. */
  async finish(state: StateReader): Promise<void> {
    await this.observe(state, this.last.now, true);
    await this.desk.release(Number.MAX_VALUE);
    await this.deliver();
  }

  private async deliver(): Promise<void> {
    const { publicUrl, units } = this.settings;
    for (const [at, { name }] of this.audiences.entries()) {
      const notices = await waitingFor(this.store.state, String(at));
      for (const notice of notices) {
        const message = { ...withFullLinks(notice, publicUrl), units, urgency: urgencyOf(notice) };
        const { title, details, link } = wordingOf(message, Infinity);
        const text = link ? `${details}\n${link}` : details;
        this.show({ to: name, at: isoOfMs(this.last.now), title, text });
      }
      await this.store.update((own) => notices.forEach(({ key }) => dropSent(own, key)));
    }
  }
}
