import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT } from '../../scripts/bundle.ts';
import { withKeyTables } from '../../scripts/key-tables.ts';

test("the manual's tables of keys are those of the schemas; `npm run docs:keys` rewrites them", async () => {
  const path = join(ROOT, 'docs/case.md');
  await expect(withKeyTables(readFileSync(path, 'utf8'))).toMatchFileSnapshot(path);
});
