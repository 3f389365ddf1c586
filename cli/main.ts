#!/usr/bin/env node
import { CommanderError } from 'commander';
import { EmberlineError, UsageError } from '../lib/support/errors.js';
import { stderrLog } from '../lib/support/log.js';
import { buildProgram, loadCommands } from './program.js';

function report(error: unknown): number {
  // Commander has already printed its help or its complaint.
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  // The system's own errors name their cause and path. Only a bug needs its stack.
  const explained = error instanceof EmberlineError || (error instanceof Error && 'syscall' in error);
  stderrLog.info(
    `Error: ${explained ? error.message : error instanceof Error ? error.stack : String(error)}`,
  );
  return error instanceof UsageError ? 2 : 1;
}

// A reader that has seen enough, as in `emberline totals | head`, is no failure.
process.stdout.on('error', (error: NodeJS.ErrnoException) =>
  process.exit(error.code === 'EPIPE' ? 0 : report(error)),
);

// A log that has gone away is no reason to stop.
process.stderr.on('error', () => undefined);

try {
  await buildProgram(await loadCommands()).parseAsync();
} catch (error) {
  process.exitCode = report(error);
}
