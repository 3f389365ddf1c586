import { connectDuckDb } from '../../lib/formats/read/duckdb.js';

export const sqlText = (text: string): string => `'${text.replaceAll("'", "''")}'`;

/** The rows of the last statement. Cast BIGINT to DOUBLE to get numbers. */
export async function query<Row>(sql: string): Promise<Row[]> {
  const connection = await connectDuckDb();
  try {
    return (await connection.runAndReadAll(sql)).getRowObjectsJS() as Row[];
  } finally {
    connection.closeSync();
  }
}
