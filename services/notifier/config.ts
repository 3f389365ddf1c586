import type { CountyDirectory } from '../../lib/domain/counties/directory.js';
import { UsageError } from '../../lib/support/errors.js';
import type { Log } from '../../lib/support/log.js';
import type { Values } from '../../lib/support/settings/setting.js';
import type { Channel } from './channels/channel.js';
import { email } from './channels/email.js';
import { ntfy } from './channels/ntfy.js';
import { slack } from './channels/slack.js';
import { webhook } from './channels/webhook.js';
import { Section, namedEntries, quoted } from './section.js';
import type { deliverySettings } from './settings.js';
import { EVERYWHERE, parseWatchAreas, type WatchArea } from './watch-areas.js';

export type DeliverySettings = Values<typeof deliverySettings> & { publicUrl?: string };

/** A channel, with the areas whose alerts it gets. */
export interface Subscription {
  channel: Channel;
  areas: WatchArea[];
}

const TYPES = { webhook, slack, ntfy, email };

function parseChannel([name, definition]: [string, unknown]): Channel {
  // The name goes into logs, metric labels and stored keys.
  if (!/^[\w-]{1,64}$/.test(name))
    throw new UsageError(`The channel name ${quoted(name)} must be 1 to 64 letters, digits, - or _.`);
  const section = new Section(`Channel "${name}"`, definition);
  const type = section.choice('type', Object.keys(TYPES) as (keyof typeof TYPES)[]);
  return { name, send: TYPES[type](section) };
}

/** Checks the whole delivery config, and throws a `UsageError` at its first fault. */
export function parseSubscriptions(
  settings: DeliverySettings,
  directory: CountyDirectory,
  log: Log,
): Subscription[] {
  const channels = namedEntries(settings.channels, 'channels').map(parseChannel);
  const areas = parseWatchAreas(settings.watchAreas, directory);
  for (const area of areas) {
    const unknown = area.channels.find((wanted) => !channels.some(({ name }) => name === wanted));
    if (unknown !== undefined)
      throw new UsageError(
        `Watch area "${area.name}" names the channel ${quoted(unknown)}, which "channels" does not define.`,
      );
  }
  return channels.map((channel) => {
    const own =
      areas.length > 0 ? areas.filter((area) => area.channels.includes(channel.name)) : [EVERYWHERE];
    if (own.length === 0)
      log.warn(`No watch area names the channel "${channel.name}", so it gets no alerts.`);
    return { channel, areas: own };
  });
}
