import { parse as parseYaml } from 'yaml';
import { registerSecret } from '../log.js';

/**
 * One setting. Under the key `pollMinutes` it is the flag `--poll-minutes`, the variable
 * `EMBERLINE_POLL_MINUTES` and the key `poll-minutes` of the config file.
 */
export interface Setting<Value> {
  readonly help: string;
  /** Shown after the flag, as in `--port <n>`. A switch has none. */
  readonly placeholder?: string;
  /** The flag may be given several times, and `parse` then gets a list. */
  readonly repeatable?: boolean;
  readonly default: Value;
  /** Takes text from a flag or variable, or any value from the config file. Throws "must be ...". */
  parse(raw: unknown): Value;
}

export type Settings = Record<string, Setting<unknown>>;
export type Values<Group extends Settings> = { [Key in keyof Group]: Group[Key]['default'] };

/** The type of a setting's value: it may be undefined only if its default is. */
type Or<Value, Default> = Default extends undefined ? Value | undefined : Value;

function define<Value, Default>(
  help: string,
  placeholder: string | undefined,
  fallback: Default,
  parse: (raw: unknown) => Value,
): Setting<Or<Value, Default>> {
  return { help, placeholder, default: fallback, parse } as unknown as Setting<Or<Value, Default>>;
}

function asText(raw: unknown): string {
  if (typeof raw === 'number' || typeof raw === 'boolean') return String(raw);
  if (typeof raw !== 'string' || raw === '') throw new Error('must be text, and not empty');
  return raw;
}

export function text<Default extends string | undefined = undefined>(
  help: string,
  placeholder: string,
  fallback?: Default,
): Setting<Or<string, Default>> {
  return define(help, placeholder, fallback as Default, asText);
}

/** Text that no log or error may show. */
export function secret(help: string): Setting<string | undefined> {
  return define(help, 'secret', undefined, (raw) => {
    const value = asText(raw);
    registerSecret(value);
    return value;
  });
}

export function url<Default extends string | undefined = undefined>(
  help: string,
  fallback?: Default,
): Setting<Or<string, Default>> {
  return define(help, 'url', fallback as Default, (raw) => {
    const value = asText(raw);
    if (!URL.canParse(value) || !/^https?:\/\//i.test(value)) throw new Error('must be an http or https URL');
    registerSecret(new URL(value).password);
    return value.replace(/\/+$/, '');
  });
}

export function number(
  help: string,
  fallback: number,
  { min, max, whole = false }: { min: number; max: number; whole?: boolean },
): Setting<number> {
  return define(help, 'n', fallback, (raw) => {
    const value = asText(raw).trim() === '' ? NaN : Number(raw);
    if (value >= min && value <= max && (!whole || Number.isInteger(value))) return value;
    throw new Error(`must be a ${whole ? 'whole ' : ''}number from ${min} to ${max}, not "${asText(raw)}"`);
  });
}

export const switchOf = (text: string): boolean | undefined =>
  /^(true|yes|on|1)$/i.test(text) ? true : /^(false|no|off|0)$/i.test(text) ? false : undefined;

export function toggle(help: string, fallback: boolean): Setting<boolean> {
  return define(help, undefined, fallback, (raw) => {
    const isOn = switchOf(asText(raw));
    if (isOn !== undefined) return isOn;
    throw new Error(`must be true or false, not "${asText(raw)}"`);
  });
}

export function choice<const Name extends string, Default extends Name | undefined = undefined>(
  help: string,
  names: readonly Name[],
  fallback?: Default,
): Setting<Or<Name, Default>> {
  return define(help, names.join('|'), fallback as Default, (raw) => {
    const name = names.find((candidate) => candidate.toLowerCase() === asText(raw).toLowerCase());
    if (name === undefined) throw new Error(`must be one of ${names.join(', ')}, not "${asText(raw)}"`);
    return name;
  });
}

/** Comma-separated in a flag or variable; a list in the config file. */
export function list(help: string, placeholder: string, fallback: string[] = []): Setting<string[]> {
  return define(help, `${placeholder},...`, fallback, (raw) =>
    (Array.isArray(raw) ? raw.map(asText) : asText(raw).split(','))
      .map((item) => item.trim())
      .filter(Boolean),
  );
}

/** Nested values from the config file; JSON or YAML text in a flag or variable. */
export function structured<Value>(
  help: string,
  fallback: Value,
  check: (raw: unknown) => Value,
): Setting<Value> {
  const read = (raw: string): unknown => {
    try {
      return parseYaml(raw, { logLevel: 'error', merge: true });
    } catch {
      // The parser's own message quotes the text, which may hold a secret.
      throw new Error('must be valid JSON or YAML');
    }
  };
  return {
    help,
    placeholder: 'json',
    default: fallback,
    parse: (raw) => check(typeof raw === 'string' ? read(raw) : raw),
  };
}
