import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { apiDocs } from '../../scripts/api-docs.ts';

test('the documents of the API are those that `npm run docs:api` writes', () => {
  for (const [path, text] of apiDocs()) expect(readFileSync(path, 'utf8'), path).toBe(text);
});
