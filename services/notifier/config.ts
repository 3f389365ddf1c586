import type { CountyDirectory } from '../../lib/domain/counties/directory.js';
import { UsageError } from '../../lib/support/errors.js';
import { silentLog, type Log } from '../../lib/support/log.js';
import type { Values } from '../../lib/support/settings/setting.js';
import type { Channel } from './channels/channel.js';
import { email } from './channels/email.js';
import { ntfy } from './channels/ntfy.js';
import { pagerduty } from './channels/pagerduty.js';
import { slack } from './channels/slack.js';
import { webhook } from './channels/webhook.js';
import { Section, namedEntries, quoted } from './section.js';
import type { deliverySettings } from './settings.js';
import { EVERYWHERE, parseWatchAreas, type WatchArea } from './areas/watch-areas.js';

export type DeliverySettings = Values<typeof deliverySettings> & { publicUrl?: string; models?: string };

export interface Listener {
  name: string;
  /** Those whose alerts it gets. */
  areas: WatchArea[];
  /** People get digests and summaries. A webhook or a pager gets each alert. */
  isForPeople: boolean;
  /** It keeps an alert open for each wildfire, and so must hear when any is over. */
  isPager?: boolean;
  /** It can carry a file, as mail can. */
  takesFiles?: boolean;
}

export interface Subscription extends Listener {
  channel: Channel;
}

const TYPES = { webhook, slack, ntfy, email, pagerduty };

function readChannel([name, definition]: [string, unknown]): {
  name: string;
  definition: unknown;
  section: Section;
  type: keyof typeof TYPES;
} {
  // The name goes into logs, metric labels and stored keys.
  if (!/^[\w-]{1,64}$/.test(name))
    throw new UsageError(`The channel name ${quoted(name)} must be 1 to 64 letters, digits, - or _.`);
  const section = new Section(`Channel "${name}"`, definition);
  return {
    name,
    definition,
    section,
    type: section.choice('type', Object.keys(TYPES) as (keyof typeof TYPES)[]),
  };
}

/** Pairs each channel with its areas. It reads no channel's address or secret yet. */
export async function parseChannels(
  settings: DeliverySettings,
  directory: CountyDirectory,
  log: Log = silentLog,
): Promise<(ReturnType<typeof readChannel> & Listener)[]> {
  const channels = namedEntries(settings.channels, 'channels').map(readChannel);
  const areas = await parseWatchAreas(settings.watchAreas, directory, log);
  for (const area of areas) {
    const unknown = area.channels.find((wanted) => !channels.some(({ name }) => name === wanted));
    if (unknown !== undefined)
      throw new UsageError(
        `Watch area "${area.name}" names the channel ${quoted(unknown)}, which "channels" does not define.`,
      );
  }
  return channels.map((channel) => ({
    ...channel,
    takesFiles: channel.type === 'email',
    isForPeople: channel.type !== 'webhook' && channel.type !== 'pagerduty',
    isPager: channel.type === 'pagerduty',
    areas: areas.length > 0 ? areas.filter((area) => area.channels.includes(channel.name)) : [EVERYWHERE],
  }));
}

/** Checks the whole delivery config, and throws a `UsageError` at its first fault. */
export async function parseSubscriptions(
  settings: DeliverySettings,
  directory: CountyDirectory,
  log: Log,
): Promise<Subscription[]> {
  return (await parseChannels(settings, directory, log)).map(({ section, type, definition, ...listener }) => {
    const { name, areas } = listener;
    const channel = { name, address: JSON.stringify(definition), send: TYPES[type](section) };
    if (areas.length === 0) log.warn(`No watch area names the channel "${name}", so it gets no alerts.`);
    return { ...listener, channel };
  });
}

/** For a preview, which needs no secrets: each channel, and each area that has none. */
export async function parseListeners(
  settings: DeliverySettings,
  directory: CountyDirectory,
  log: Log,
): Promise<Listener[]> {
  const unheard = (await parseWatchAreas(settings.watchAreas, directory, log)).filter(
    ({ channels }) => channels.length === 0,
  );
  const listeners = [
    ...(await parseChannels(settings, directory, log)),
    ...unheard.map((area) => ({ name: area.name, areas: [area], isForPeople: true })),
  ];
  return listeners.length > 0 ? listeners : [{ name: 'everywhere', areas: [EVERYWHERE], isForPeople: true }];
}
