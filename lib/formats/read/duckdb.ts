import { tmpdir } from 'node:os';
import type { DuckDBConnection, DuckDBInstance } from '@duckdb/node-api';

let instance: Promise<DuckDBInstance> | undefined;

/** A connection to an in-memory DuckDB that never fetches an extension. The caller closes it. */
export async function connectDuckDb(): Promise<DuckDBConnection> {
  instance ??= import('@duckdb/node-api').then(({ DuckDBInstance }) =>
    DuckDBInstance.create(':memory:', {
      autoinstall_known_extensions: 'false',
      autoload_known_extensions: 'false',
      // It would otherwise keep every byte read, up to most of the machine's memory.
      enable_external_file_cache: 'false',
      memory_limit: '1GB',
      temp_directory: tmpdir(),
    }),
  );
  return (await instance).connect();
}

export const sqlName = (name: string): string => `"${name.replaceAll('"', '""')}"`;

/** DuckDB takes every path for a glob. This one matches only the file itself. */
export const literalGlob = (path: string): string => path.replace(/[*?[]/g, '[$&]');
