import { readdirSync } from 'node:fs';
import { Option, Command as Program } from 'commander';
import { VERSION } from '../lib/support/package.js';
import {
  DEFAULT_CONFIG_FILE,
  kebabName,
  nearMisses,
  readConfig,
  resolveSettings,
} from '../lib/support/settings/resolve.js';
import type { Setting } from '../lib/support/settings/setting.js';
import type { Command } from './command.js';
import { terminalLog } from './terminal.js';

export async function loadCommands(): Promise<Command[]> {
  const folder = new URL('commands/', import.meta.url);
  const files = readdirSync(folder).filter((name) => /(?<!\.d)\.[jt]s$/.test(name));
  const modules = await Promise.all(files.map((name) => import(new URL(name, folder).href)));
  return modules.map((module: { default: Command }) => module.default);
}

function flagsOf(key: string, setting: Setting<unknown>): Option[] {
  const name = kebabName(key);
  if (setting.placeholder === undefined) {
    // Both forms exist, so that a flag can undo a variable. Help shows the one that changes the default.
    const on = setting.default === true;
    return [
      new Option(`--${name}`, setting.help).hideHelp(on),
      new Option(`--no-${name}`, `do not ${setting.help}`).hideHelp(!on),
    ];
  }
  const { default: fallback } = setting;
  const shown = typeof fallback === 'string' || typeof fallback === 'number' ? ` (default: ${fallback})` : '';
  const flag = new Option(`--${name} <${setting.placeholder}>`, setting.help + shown);
  return [
    setting.repeatable ? flag.argParser((value, earlier?: string[]) => [...(earlier ?? []), value]) : flag,
  ];
}

export function buildProgram(commands: readonly Command[]): Program {
  const program = new Program('emberline')
    .description('County totals and large-fire alerts from satellite fire detections')
    .version(VERSION)
    .showHelpAfterError('Add --help to see the usage.')
    // The value of a misspelt flag may be a secret.
    .configureOutput({
      outputError: (text, write) => write(text.replace(/(unknown option '[^=']*)=.*'/, "$1'")),
    })
    .exitOverride();
  const knownKeys = commands.flatMap((command) => Object.keys(command.settings));

  for (const command of commands) {
    const parser = program.command(command.usage).description(command.summary);
    for (const [key, setting] of Object.entries({ ...command.options, ...command.settings })) {
      for (const flag of flagsOf(key, setting)) parser.addOption(flag);
    }
    parser.option(
      '--config <file>',
      `settings in YAML or JSON (default: ${DEFAULT_CONFIG_FILE}, if it exists)`,
    );
    parser.action(async () => {
      const flags = parser.opts<{ config?: string }>();
      const named = flags.config ?? (process.env.EMBERLINE_CONFIG || undefined);
      for (const warning of nearMisses(named, knownKeys, process.env)) terminalLog.warn(warning);
      const config = readConfig(named, knownKeys);
      await command.run({
        args: parser.args,
        settings: resolveSettings(command.settings, { flags, env: process.env, config }),
        options: resolveSettings(command.options, {
          flags,
          env: {},
          config: { ...config, values: new Map() },
        }),
        log: terminalLog,
        source: {
          path: config.path,
          read: () =>
            resolveSettings(command.settings, {
              flags,
              env: process.env,
              config: readConfig(named, knownKeys),
            }),
        },
      });
    });
  }
  return program;
}
