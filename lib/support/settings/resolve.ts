import { existsSync, readFileSync } from 'node:fs';
import { LineCounter, parseDocument } from 'yaml';
import { UsageError, messageOf } from '../errors.js';
import type { Settings, Values } from './setting.js';

export const DEFAULT_CONFIG_FILE = 'emberline.yaml';

export const kebabName = (key: string): string =>
  key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
export const variableName = (key: string): string =>
  `EMBERLINE_${kebabName(key).replaceAll('-', '_').toUpperCase()}`;

export interface Config {
  path: string;
  values: Map<string, unknown>;
}

/** Reads the YAML or JSON config file, if there is one. `knownKeys` are the settings of every command. */
export function readConfig(named: string | undefined, knownKeys: readonly string[]): Config {
  const path = named ?? DEFAULT_CONFIG_FILE;
  const values = new Map<string, unknown>();
  if (named === undefined && !existsSync(path)) return { path, values };
  const plain = (name: string): string => name.replace(/[-_]/g, '').toLowerCase();
  for (const [name, value] of Object.entries(parseConfig(path))) {
    const key = knownKeys.find((known) => plain(known) === plain(name));
    if (key === undefined) throw new UsageError(`${path} has the key "${name}", which is no setting.`);
    values.set(key, value);
  }
  return { path, values };
}

function parseConfig(path: string): object {
  let source: string;
  try {
    source = readFileSync(path, 'utf8');
  } catch (error) {
    throw new UsageError(`Cannot read the config file ${path}: ${messageOf(error)}`);
  }
  const lineCounter = new LineCounter();
  // Without pretty errors the parser quotes no line of the file, which may hold a secret.
  const document = parseDocument(source, { prettyErrors: false, lineCounter, logLevel: 'error' });
  const [fault] = document.errors;
  if (fault)
    throw new UsageError(`${path}, line ${lineCounter.linePos(fault.pos[0]).line}: ${fault.message}.`);
  let content: unknown;
  try {
    content = document.toJS() ?? {};
  } catch {
    throw new UsageError(`${path} has a value that starts with * and is no YAML alias. Put it in quotes.`);
  }
  if (typeof content === 'object' && content !== null && !Array.isArray(content)) return content;
  throw new UsageError(`${path} must hold settings as "name: value" lines.`);
}

/** A flag beats a variable, which beats the config file, which beats the default. */
export function resolveSettings<Group extends Settings>(
  settings: Group,
  sources: { flags: Record<string, unknown>; env: NodeJS.ProcessEnv; config: Config },
): Values<Group> {
  const { flags, env, config } = sources;
  const entries = Object.entries(settings).map(([key, setting]) => {
    const candidates: [string, unknown][] = [
      [`--${kebabName(key)}`, flags[key]],
      // An empty variable is how compose files and shells say "not set".
      [variableName(key), env[variableName(key)] || undefined],
      [`"${kebabName(key)}" in ${config.path}`, config.values.get(key)],
    ];
    const given = candidates.find(([, raw]) => raw !== undefined && raw !== null);
    if (!given) return [key, setting.default];
    try {
      return [key, setting.parse(given[1])];
    } catch (error) {
      throw new UsageError(`${given[0]} ${messageOf(error)}.`);
    }
  });
  return Object.fromEntries(entries) as Values<Group>;
}

export function defaultsOf<Group extends Settings>(settings: Group): Values<Group> {
  return Object.fromEntries(
    Object.entries(settings).map(([key, setting]) => [key, setting.default]),
  ) as Values<Group>;
}
