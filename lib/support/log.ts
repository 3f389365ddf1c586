/** Progress and warnings, as plain sentences. Results go to standard output instead. */
export interface Log {
  info(message: string): void;
  warn(message: string): void;
  /** Starts to show how far a long step has come. Absent where nobody watches. */
  progress?(label: string): Progress;
}

export interface Progress {
  /** `done` runs from 0 to 1. */
  update(done: number, detail?: string): void;
  stop(): void;
}

export const progressOf = (label: string, log: Log): Progress =>
  log.progress?.(label) ?? { update: () => undefined, stop: () => undefined };

const secrets = new Set<string>();

/** From now on, `redact` and every log hide this value. */
export function registerSecret(value: string): void {
  // Hiding a value of a few characters would garble ordinary words, and so give the value away.
  if (value.length >= 6) secrets.add(value).add(encodeURIComponent(value));
}

export function redact(text: string): string {
  // Longest first, since one secret may be the start of another.
  for (const secret of [...secrets].sort((a, b) => b.length - a.length))
    text = text.replaceAll(secret, '[hidden]');
  return text;
}

/** Keeps text from a file or a request from moving the cursor or recolouring a terminal. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]/gu, '\uFFFD');
}

const write = (line: string): void => void process.stderr.write(`${printable(redact(line))}\n`);

export const stderrLog: Log = { info: write, warn: (message) => write(`Warning: ${message}`) };

export const silentLog: Log = { info: () => undefined, warn: () => undefined };

/** Gives each warning once a minute at most, so that an outage does not fill the log. */
export function sparingly(log: Log): Pick<Log, 'warn'> {
  const given = new Set<string>();
  return {
    warn(message) {
      if (given.has(message)) return;
      given.add(message);
      setTimeout(() => given.delete(message), 60_000).unref();
      log.warn(message);
    },
  };
}
