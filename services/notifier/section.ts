import { UsageError, messageOf } from '../../lib/support/errors.js';
import { registerSecret } from '../../lib/support/log.js';
import { switchOf } from '../../lib/support/settings/setting.js';
import { withVariables } from '../../lib/support/settings/variables.js';

export const isMapping = (raw: unknown): raw is Record<string, unknown> =>
  typeof raw === 'object' && raw !== null && !Array.isArray(raw);

/** A typo can put a password or a secret URL where a name belongs, so an error repeats only a plain word. */
export const quoted = (name: string): string => (/^[\w -]{1,24}$/.test(name) ? `"${name}"` : '(not shown)');

/** The entries of a setting that maps names to their definitions. */
export function namedEntries(raw: unknown, setting: string): [string, unknown][] {
  if (raw === undefined || raw === null) return [];
  if (isMapping(raw)) return Object.entries(raw);
  throw new UsageError(`"${setting}" must map each name to its settings, as in emberline.example.yaml.`);
}

/** One mapping of the config file. Its errors say where the fault is, and never quote a value. */
export class Section {
  private readonly values: Record<string, unknown>;

  constructor(
    readonly where: string,
    raw: unknown,
  ) {
    if (!isMapping(raw)) throw new UsageError(`${where} must hold "key: value" lines.`);
    this.values = raw;
  }

  fault(key: string, problem: string): UsageError {
    return new UsageError(`${this.where}: "${key}" ${problem}.`);
  }

  allowOnly(keys: readonly string[]): void {
    const stray = Object.keys(this.values).find((key) => !keys.includes(key));
    if (stray !== undefined)
      throw new UsageError(`${this.where} has an unknown key ${quoted(stray)}. It takes ${keys.join(', ')}.`);
  }

  has(key: string): boolean {
    return this.values[key] !== undefined;
  }

  raw(key: string): unknown {
    if (!this.has(key)) throw this.fault(key, 'is missing');
    return this.values[key];
  }

  text(key: string): string {
    return this.asText(key, this.raw(key));
  }

  /** Text that no log or error may show. */
  secret(key: string): string {
    // YAML reads 00123 as the number 123, which is another password.
    if (typeof this.raw(key) === 'number') throw this.fault(key, 'must be in quotes');
    const value = this.text(key);
    registerSecret(value);
    return value;
  }

  /** A list, or one item by itself. */
  texts(key: string): string[] {
    const items = [this.raw(key)].flat();
    if (items.length === 0) throw this.fault(key, 'must not be empty');
    return items.map((item) => this.asText(key, item));
  }

  number(key: string, min: number, max: number): number {
    const value = Number(this.text(key));
    if (value >= min && value <= max) return value;
    throw this.fault(key, `must be a number from ${min} to ${max}`);
  }

  flag(key: string, fallback: boolean): boolean {
    if (!this.has(key)) return fallback;
    const isOn = switchOf(this.text(key));
    if (isOn === undefined) throw this.fault(key, 'must be true or false');
    return isOn;
  }

  choice<const Name extends string>(key: string, names: readonly Name[]): Name {
    const name = names.find((candidate) => candidate === this.text(key).toLowerCase());
    if (name === undefined) throw this.fault(key, `must be one of ${names.join(', ')}`);
    return name;
  }

  private asText(key: string, raw: unknown): string {
    if (typeof raw === 'number' || typeof raw === 'boolean') return String(raw);
    const text = typeof raw === 'string' ? this.fromEnvironment(key, raw).trim() : '';
    if (text === '' || /\p{Cc}/u.test(text)) throw this.fault(key, 'must be one line of text, and not empty');
    return text;
  }

  private fromEnvironment(key: string, text: string): string {
    try {
      return withVariables(text, process.env);
    } catch (error) {
      throw this.fault(key, messageOf(error));
    }
  }
}
