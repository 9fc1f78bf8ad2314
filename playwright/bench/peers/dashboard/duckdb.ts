// DuckDB's blocking build, which runs on the page's own thread as the other contestants do, and so pays for no messages.

import { BROWSER_RUNTIME, createDuckDB, VoidLogger } from "@duckdb/duckdb-wasm/dist/duckdb-browser-blocking";
import binary from "@duckdb/duckdb-wasm/dist/duckdb-eh.wasm";

export interface Database {
  /** Makes a table from CSV text. `columns` gives each one's type, so that DuckDB need not guess. */
  load(table: string, text: string, columns: Record<string, string>): void;
  /** Runs a statement, and gives its rows as arrays. */
  query<Row extends unknown[]>(sql: string): Row[];
}

export function quote(text: string): string {
  return `'${text.replaceAll("'", "''")}'`;
}

export async function openDatabase(): Promise<Database> {
  const bundle = { mainModule: new URL(binary, import.meta.url).href, mainWorker: "" };
  const duckdb = await createDuckDB({ mvp: bundle, eh: bundle }, new VoidLogger(), BROWSER_RUNTIME);
  await duckdb.instantiate(() => {});
  duckdb.open({ query: { castBigIntToDouble: true, castDecimalToDouble: true } });
  const connection = duckdb.connect();
  connection.query("SET autoinstall_known_extensions = false; SET autoload_known_extensions = false");
  return {
    load(table, text, columns) {
      const types = Object.entries(columns).map(([name, type]) => `${quote(name)}: ${quote(type)}`);
      duckdb.registerFileText(`${table}.csv`, text);
      connection.query(`CREATE TABLE ${table} AS FROM read_csv('${table}.csv', header = true, auto_detect = false, columns = {${types.join()}})`);
      duckdb.dropFile(`${table}.csv`);
    },
    query<Row>(sql: string) {
      const table = connection.query(sql);
      const columns = Array.from({ length: table.numCols }, (_, i) => [...table.getChildAt(i)!]);
      return Array.from({ length: table.numRows }, (_, i) => columns.map((column) => column[i]) as Row);
    },
  };
}
