import type { Log } from '../lib/support/log.js';
import type { Settings, Values } from '../lib/support/settings/setting.js';

/**
 * One subcommand. Each file in `commands/` exports one as its default, and imports what is slow to load
 * inside `run`, so that every other command starts quickly.
 */
export interface Command<Group extends Settings = Settings, Options extends Settings = Settings> {
  /** Its name and arguments, such as `backfill <path...>`. */
  readonly usage: string;
  readonly summary: string;
  /** Each is a flag, a variable and a key of the config file. */
  readonly settings: Group;
  /** Flags that describe one run, such as a date range, and so come from the command line alone. */
  readonly options: Options;
  run(invocation: Invocation<Group, Options>): Promise<void>;
}

export interface Invocation<Group extends Settings, Options extends Settings> {
  args: string[];
  settings: Values<Group>;
  options: Values<Options>;
  log: Log;
  /** For a command that follows its config: the file's path, and a way to read all settings again. */
  source: { path: string; read(): Values<Group> };
}

export function defineCommand<Group extends Settings, Options extends Settings>(
  command: Command<Group, Options>,
): Command<Group, Options> {
  return command;
}
