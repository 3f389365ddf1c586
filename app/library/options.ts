import { UsageError, messageOf } from '../../lib/support/errors.js';
import { silentLog, type Log } from '../../lib/support/log.js';
import type { Settings, Values } from '../../lib/support/settings/setting.js';
import { librarySettings } from '../settings.js';
import type { Options } from './types.js';

export interface Wishes {
  readOnly?: boolean;
  listens?: boolean;
}

/** The values that a program gave, checked as those of a config file are. A misspelt name is an error. */
export function checkValues<Group extends Settings>(
  settings: Group,
  given: object,
  where: string,
): Partial<Values<Group>> {
  if (typeof given !== 'object' || given === null)
    throw new UsageError(`${where} takes its settings as an object.`);
  const entries = Object.entries(given).filter(([, raw]) => raw !== undefined && raw !== null);
  return Object.fromEntries(
    entries.map(([key, raw]) => {
      if (!Object.hasOwn(settings, key)) throw new UsageError(`${where} has no setting "${key}".`);
      try {
        return [key, settings[key].parse(raw)];
      } catch (error) {
        throw new UsageError(`${key} ${messageOf(error)}.`);
      }
    }),
  ) as Partial<Values<Group>>;
}

export function checkOptions(options: Options): [Partial<Values<typeof librarySettings>>, Log, Wishes] {
  if (typeof options !== 'object')
    throw new UsageError('open() takes its settings as an object, such as { data: FOLDER }.');
  const { log = silentLog, readOnly, ...given } = options;
  const settings = checkValues(librarySettings, given, 'open()');
  return [settings, log, { readOnly, listens: settings.port !== undefined }];
}
