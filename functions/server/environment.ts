import { join } from 'node:path';
import type { Variable } from '../aws/environment.ts';
import { host } from './host.ts';

/** An invocation is lost only with its process, so it is sent again soon. */
const REVIVE_AFTER_MS = 1000;

export function environment(name: Variable): string {
  const { folder, names, silentAfterMs } = host();
  const values: Partial<Record<Variable, string>> = {
    CATALOG_TABLE: join(folder, 'catalog'),
    PARTIES: JSON.stringify(names),
    PARTY: names[0],
    REVIVE_AFTER_MS: String(REVIVE_AFTER_MS),
    SILENT_AFTER_MS: String(silentAfterMs),
  };
  return values[name] ?? '';
}
