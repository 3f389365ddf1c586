import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';

const MAIN = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));

/** On Windows any signal from `kill` ends a process outright, so there it is sent as a message and raised inside. */
export const RELAYS_SIGNALS =
  process.platform === 'win32' || Boolean(process.env.EMBERLINE_TEST_RELAY_SIGNALS);
const RELAY = new URL('relay-signals.js', import.meta.url).href;

/** A folder that is removed when the current test ends. */
export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), 'emberline-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true, maxRetries: 3 }));
  return folder;
}

/** Starts the built command line, free of the caller's settings. It is killed when the current test ends. */
export function start(args, { env = {}, cwd = tmpdir(), nodeArgs = [], main = MAIN } = {}) {
  const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith('EMBERLINE_'));
  const relay = RELAYS_SIGNALS ? ['--import', RELAY] : [];
  const child = spawn(process.execPath, [...relay, ...nodeArgs, main, ...args], {
    cwd,
    stdio: ['pipe', 'pipe', 'pipe', ...(RELAYS_SIGNALS ? ['ipc'] : [])],
    env: { ...Object.fromEntries(inherited), ...env },
  });
  const output = { stdout: '', stderr: '' };
  child.stdout.setEncoding('utf8').on('data', (text) => (output.stdout += text));
  child.stderr.setEncoding('utf8').on('data', (text) => (output.stderr += text));
  const ended = once(child, 'close').then(([status, signal]) => ({ status, signal, ...output }));
  const kill = (signal = 'SIGKILL') => {
    if (child.connected && ['SIGINT', 'SIGTERM'].includes(signal)) child.send(signal);
    else child.kill(signal);
    return ended;
  };
  onTestFinished(() => kill());
  return { child, output, ended, kill };
}

export const emberline = (args, options = {}) => start(args, options).ended;

/** Runs a command that must succeed, and parses what it prints. */
export async function emberlineJson(args, options = {}) {
  const { status, stdout, stderr } = await emberline(args, options);
  if (status !== 0) throw new Error(`emberline ${args.join(' ')} ended with status ${status}:\n${stderr}`);
  return JSON.parse(stdout);
}

/** The sources beside FIRMS, each of which has a switch and a `--NAME-url`. */
export const OPTIONAL_FEEDS = ['hms', 'goes', 'weather', 'wfigs'];

/** The flags that turn off every source for which `args` names no local server. */
export const localFeedsOnly = (args) =>
  args.includes('--firms-url')
    ? OPTIONAL_FEEDS.filter((name) => !args.includes(`--${name}-url`)).map((name) => `--no-${name}`)
    : ['--no-poll'];

/** Starts `serve` on a free port. */
export async function serve(args, options = {}) {
  const poll = localFeedsOnly(args);
  const running = start(['serve', '--port', '0', ...poll, ...args], options);
  const url = await new Promise((resolve, reject) => {
    running.child.stderr.on('data', () => {
      const found = /Listening on (http:\/\/\S+:\d+)/.exec(running.output.stderr);
      if (found) resolve(found[1]);
    });
    running.ended.then(({ stderr }) => reject(new Error(`serve ended before listening:\n${stderr}`)));
  });
  return { ...running, url, get: async (path) => (await fetch(url + path)).json() };
}
