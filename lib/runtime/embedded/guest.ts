import { serialize } from 'node:v8';
import type { Intake } from '../../domain/detections/batch.js';
import { UnavailableError, UsageError, messageOf } from '../../support/errors.js';
import { VERSION } from '../../support/package.js';
import type { Runtime } from '../runtime.js';
import type { Receipt } from '../stage.js';
import type { FolderStore } from '../store/folder.js';
import type { ServiceAddress } from '../store/service-address.js';
import { stateReader, type StateReader } from '../store/table.js';
import type { Published } from '../streams.js';

export const GUEST_ROUTE = '/local/batches';
export const GUEST_KEY_HEADER = 'x-emberline-folder-key';

export type GuestBatch = { intake: Intake } | { messages: Published };

/** The writer is another process, and cannot tell this one of an alert. */
const ALERT_CHECK_MS = 1000;

/** A data folder that this process only reads. With an `address`, it writes by way of the service that holds it. */
export class GuestRuntime implements Runtime {
  readonly kind = 'embedded';
  readonly state: StateReader;

  constructor(
    private readonly folder: string,
    private readonly store: FolderStore,
    private readonly address?: ServiceAddress,
  ) {
    this.state = stateReader(store);
  }

  async submit(intake: Intake): Promise<Receipt> {
    return (await this.send({ intake })) as Receipt;
  }

  async publish(messages: Published): Promise<void> {
    await this.send({ messages });
  }

  async update(): Promise<never> {
    throw new UnavailableError(
      'second_writer',
      `This needs ${this.folder} to itself. Stop the service that holds it.`,
    );
  }

  onAlerts(listener: () => void): () => void {
    const timer = setInterval(listener, ALERT_CHECK_MS);
    return () => clearInterval(timer);
  }

  async checkReady(): Promise<void> {
    // The folder was found readable when it was opened.
  }

  close(): Promise<void> {
    return this.store.close();
  }

  private async send(batch: GuestBatch): Promise<unknown> {
    if (!this.address) throw new UsageError(`${this.folder} was opened only to read.`, 'read_only');
    const { url, key, version } = this.address;
    const failed = (what: string): UnavailableError =>
      new UnavailableError('service_failed', `The service at ${url}, which holds ${this.folder}, ${what}`);
    if (version !== VERSION)
      throw failed(`is version ${version}, and this is ${VERSION}. Restart it, or stop it.`);
    let reply: Response;
    let answer: { message?: string };
    try {
      const headers = { [GUEST_KEY_HEADER]: key, 'content-type': 'application/octet-stream' };
      reply = await fetch(url + GUEST_ROUTE, {
        method: 'POST',
        headers,
        body: serialize(batch),
        redirect: 'error',
      });
      answer = (await reply.json()) as typeof answer;
    } catch (error) {
      throw failed(`did not answer (${messageOf((error as Error).cause ?? error)}). Repeating this is safe.`);
    }
    if (!reply.ok) throw failed(`refused the rows: ${answer.message}`);
    this.store.refresh();
    return answer;
  }
}
