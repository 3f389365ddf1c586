import { existsSync, readFileSync, readdirSync } from 'node:fs';
import { LineCounter, parseDocument } from 'yaml';
import { UsageError, messageOf } from '../errors.js';
import type { Settings, Values } from './setting.js';
import { withVariables } from './variables.js';

export const DEFAULT_CONFIG_FILE = 'emberline.yaml';

export const kebabName = (key: string): string =>
  key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
export const variableName = (key: string): string =>
  `EMBERLINE_${kebabName(key).replaceAll('-', '_').toUpperCase()}`;

export interface Config {
  path: string;
  values: Map<string, unknown>;
}

const plain = (name: string): string => name.replace(/[-_]/g, '').toLowerCase();

/** Warnings about files and variables that were probably meant as config, and are not read. */
export function nearMisses(
  named: string | undefined,
  knownKeys: readonly string[],
  env: NodeJS.ProcessEnv,
): string[] {
  const variables = knownKeys.map(variableName);
  const warnings = Object.keys(env).flatMap((name) => {
    const meant = variables.find((known) => plain(known) === plain(name));
    return meant && !(meant in env) ? `The variable ${name} is not read. Call it ${meant}.` : [];
  });
  if (named !== undefined || existsSync(DEFAULT_CONFIG_FILE)) return warnings;
  const files = filesHere().filter((name) => MEANT_AS_CONFIG.test(name));
  return [
    ...warnings,
    ...files.map(
      (name) => `${name} is not read. Rename it ${DEFAULT_CONFIG_FILE}, or give --config ${name}.`,
    ),
  ];
}

const MEANT_AS_CONFIG =
  /^\.?ember-?line([-_.]?(config|conf|settings))?(\.(ya?ml|json|toml|ini|conf|cfg))+(\.txt)?$/i;

function filesHere(): string[] {
  try {
    return readdirSync('.');
  } catch {
    return [];
  }
}

/** Reads the YAML or JSON config file, if there is one. `knownKeys` are the settings of every command. */
export function readConfig(named: string | undefined, knownKeys: readonly string[]): Config {
  const path = named ?? DEFAULT_CONFIG_FILE;
  const values = new Map<string, unknown>();
  if (named === undefined && !existsSync(path)) return { path, values };
  for (const [name, value] of Object.entries(parseConfig(path))) {
    // As in compose files, such a key only holds YAML anchors.
    if (name.startsWith('x-')) continue;
    const key = knownKeys.find((known) => plain(known) === plain(name));
    if (key === undefined) throw new UsageError(`${path} has the key "${name}", which is no setting.`);
    if (values.has(key)) throw new UsageError(`${path} sets "${kebabName(key)}" twice.`);
    values.set(key, value);
  }
  return { path, values };
}

function parseConfig(path: string): object {
  let source: string;
  try {
    const bytes = readFileSync(path);
    // Windows PowerShell saves UTF-16.
    source = new TextDecoder(
      bytes[0] === 0xff ? 'utf-16le' : bytes[0] === 0xfe ? 'utf-16be' : 'utf-8',
    ).decode(bytes);
  } catch (error) {
    throw new UsageError(`Cannot read the config file ${path}: ${messageOf(error)}`);
  }
  const lineCounter = new LineCounter();
  // Without pretty errors the parser quotes no line of the file, which may hold a secret.
  const document = parseDocument(source, {
    prettyErrors: false,
    lineCounter,
    logLevel: 'error',
    merge: true,
  });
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
      // Nested values are filled in as they are used, so that a preview needs no channel's secret.
      const filled = (raw: unknown): unknown =>
        Array.isArray(raw) ? raw.map(filled) : typeof raw === 'string' ? withVariables(raw, env) : raw;
      return [key, setting.parse(given === candidates.at(-1) ? filled(given[1]) : given[1])];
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
