import { spawnSync } from 'node:child_process';
import { copyFileSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { ROOT } from '../scripts/bundle.ts';

const importing = (from) => `import { x } from '${from}';\nexport const y = x;\n`;

const FORBIDDEN = [
  ['shared/region', importing('../../cli/study.ts')],
  ['shared/region', importing('../../functions/aws/ports.ts')],
  ['shared/region', "export const y = () => import('../../infra/index.ts');\n"],
  ['shared/region', importing('node:fs')],
  ['shared/region', importing('node:fs/promises')],
  ['shared/region', importing('fs')],
  ['shared/region', importing('node:process')],
  ['shared/region', importing('@aws-sdk/client-sqs')],
  ['shared/region', importing('aws-cdk-lib/aws-s3')],
  ['shared/region', 'export const y = process.env;\n'],
  ['shared/verify', importing('../model/thermal.ts')],
  ['shared/verify', "import type { X } from '../admm/rows.ts';\nexport type Y = X;\n"],
  ['shared/verify', importing('../region/iterate.ts')],
  ['shared/region', importing('../coordinator/ledger.ts')],
  ['shared/region', importing('../study/split.ts')],
  ['shared/coordinator', importing('../region/state.ts')],
  ['shared/coordinator', importing('../model/region.ts')],
  ['shared/coordinator', importing('node:fs')],
  ['shared/protocol', importing('../region/state.ts')],
  ['shared/formats', importing('../study/problem.ts')],
  ['shared/verify', importing('node:fs')],
  ['shared/verify', 'export const y = process.env;\n'],
  ['shared/formats/ucjl', importing('../../model/thermal.ts')],
  ['shared/formats', importing('../verify/check.ts')],
  ['functions', importing('../infra/index.ts')],
  ['functions', importing('../cli/study.ts')],
  ['infra', importing('../cli/study.ts')],
  ['cli', importing('../functions/aws/ports.ts')],
  ['cli', importing('../scripts/bundle.ts')],
];

const ALLOWED = [
  ['shared/region', importing('../model/thermal.ts')],
  ['shared/formats', importing('node:zlib')],
  ['shared/formats', importing('../grid/default-settings.ts')],
  ['shared/coordinator', importing('../protocol/items.ts')],
  ['shared/study', importing('../region/iterate.ts')],
  ['shared/verify', importing('../grid/network.ts')],
  ['functions', importing('@aws-sdk/client-sqs')],
  ['infra', importing('../functions/aws/environment.ts')],
  ['cli', importing('node:fs')],
];

const importingType = (from) => `import type { X } from '${from}';\nexport type Y = X;\n`;

/** Files that import each other. The last only imports one of them. */
const LINKED = {
  'cli/value-a.ts': importing('./value-b.ts'),
  'cli/value-b.ts': importing('./value-a.ts'),
  'shared/grid/type-a.ts': importingType('../resources/type-b.ts'),
  'shared/resources/type-b.ts': importingType('./type-c.ts'),
  'shared/resources/type-c.ts': "export type { Y } from '../grid/type-a.ts';\n",
  'cli/outside.ts': importing('./value-a.ts'),
};

const samples = [...FORBIDDEN, ...ALLOWED];
const pathOf = (folder, code) => `${folder}/sample-${samples.findIndex(([f, c]) => f === folder && c === code)}.ts`;
let errors = '';

beforeAll(() => {
  const project = mkdtempSync(join(tmpdir(), 'tieline-lint-'));
  copyFileSync(join(ROOT, 'biome.json'), join(project, 'biome.json'));
  const files = [...samples.map(([folder, code]) => [pathOf(folder, code), code]), ...Object.entries(LINKED)];
  for (const [name, code] of files) {
    const path = join(project, name);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, code);
  }
  const flags = ['--vcs-enabled=false', '--reporter=github', '--max-diagnostics=none', '--diagnostic-level=error'];
  errors = spawnSync(join(ROOT, 'node_modules/.bin/biome'), ['lint', ...flags], {
    cwd: project,
    encoding: 'utf8',
  }).stdout;
  rmSync(project, { recursive: true });
});

test.each(FORBIDDEN)('the linter refuses in %s: %j', (folder, code) => {
  expect(errors).toContain(pathOf(folder, code));
});

test.each(ALLOWED)('the linter allows in %s: %j', (folder, code) => {
  expect(errors).not.toContain(pathOf(folder, code));
});

test.each(['cli/value-a.ts', 'shared/grid/type-a.ts'])('the linter refuses the import circle through %s', (path) => {
  expect(errors).toMatch(new RegExp(`noImportCycles,file=[^,]*${path}`));
});

test('the linter allows an import that closes no circle', () => {
  expect(errors).not.toContain('cli/outside.ts');
});
