import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus, totalmem, type } from 'node:os';
import { dirname } from 'node:path';
import { InputError, messageOf } from '../../lib/support/errors.js';
import { packagePath } from '../../lib/support/package.js';
import type { Figure, Measurement } from './figure.js';
import type { Setup } from './setup.js';
import { rounded, shown } from './statistics.js';

const FORMAT_VERSION = 1;

export type Result = (Measurement | { error: string }) & {
  measured_at: string;
  commit: string;
  hardware: string;
};
export type Results = Record<string, Result | undefined>;

export function readResults(path: string): Results {
  if (!existsSync(path)) return {};
  const saved = JSON.parse(readFileSync(path, 'utf8')) as { format_version?: number; results: Results };
  if (saved.format_version !== FORMAT_VERSION)
    throw new InputError(`${path} holds no results of this harness. Name another file with --results.`);
  return saved.results;
}

function save(path: string, key: string, result: Result): void {
  const results = { ...readResults(path), [key]: result };
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(`${path}.draft`, JSON.stringify({ format_version: FORMAT_VERSION, results }, null, 2));
  renameSync(`${path}.draft`, path);
}

function circumstances(): Pick<Result, 'commit' | 'hardware'> {
  const git = spawnSync('git', ['describe', '--always', '--dirty'], { cwd: packagePath(), encoding: 'utf8' });
  const memory = `${Math.round(totalmem() / 2 ** 30)} GiB`;
  return {
    commit: git.status === 0 ? git.stdout.trim() : 'unknown',
    hardware: `${availableParallelism()} cores of ${cpus()[0]?.model}, ${memory}, ${type()}, Node ${process.versions.node}`,
  };
}

/** Saves each figure as it comes. A failure replaces an older value, and stops nothing. Returns the failed keys. */
export async function measureAll(figures: readonly Figure[], setup: Setup, path: string): Promise<string[]> {
  const failed: string[] = [];
  const about = circumstances();
  for (const figure of figures) {
    setup.log.info(figure.key);
    let outcome: Measurement | { error: string };
    try {
      for (const need of figure.needs) await need(setup);
      outcome = await figure.measure(setup);
      if (!Number.isFinite(outcome.value)) throw new Error(`The measurement came out as ${outcome.value}.`);
      setup.log.info(`  = ${shown(outcome.value)}${figure.unit}: ${outcome.agreement ?? outcome.basis}`);
    } catch (error) {
      outcome = { error: messageOf(error) };
      setup.log.warn(`${figure.key} failed: ${outcome.error}`);
      failed.push(figure.key);
    }
    save(path, figure.key, { ...outcome, ...about, measured_at: new Date().toISOString() });
  }
  return failed;
}

function tableRow({ key, unit, aim }: Figure, result: Result): string[] {
  const goal = aim ? ('least' in aim ? `≥ ${aim.least}${unit}` : `≤ ${aim.most}${unit}`) : '';
  if ('error' in result) return [`\`${key}\``, 'failed', goal, result.error.split('\n')[0]];
  const { value, basis } = result;
  const isMissed = aim && ('least' in aim ? value < aim.least : value > aim.most);
  return [`\`${key}\``, shown(value) + unit, isMissed ? `${goal}, **missed**` : goal, basis];
}

export function markdownTable(figures: readonly Figure[], results: Results): string {
  const saved = figures.filter(({ key }) => results[key]);
  const rows = [
    ['Figure', 'Measured', 'Aim', 'From'],
    ['---', '---:', '---', '---'],
    ...saved.map((figure) => tableRow(figure, results[figure.key]!)),
  ];
  const every = (field: 'hardware' | 'commit'): string =>
    [...new Set(saved.map(({ key }) => results[key]![field]))].join(' and ');
  const lines = rows.map((cells) => `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`);
  return `${lines.join('\n')}\n\nMeasured on ${every('hardware')}, at commit ${every('commit')}.`;
}

/** Every key, with null for one that failed or was never measured. */
export function summary(figures: readonly Figure[], results: Results): object {
  const values = figures.map(({ key }) => {
    const result = results[key];
    return [key, result && 'value' in result ? rounded(result.value) : null] as const;
  });
  return { ...Object.fromEntries(values), details: results };
}
