// Raises the signal that a test names in a message, as Ctrl-C does on Windows. See `RELAYS_SIGNALS` in cli.ts.
process.on('message', (signal) => process.emit(signal, signal) || process.kill(process.pid, signal));
process.channel?.unref();
