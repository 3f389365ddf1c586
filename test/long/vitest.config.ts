// Checks that take minutes, or need what CI lacks. Each has a script in package.json.
import { defineConfig } from 'vitest/config';

export default defineConfig({ test: { include: ['test/long/*.check.ts'], maxWorkers: 1 } });
