import { chmodSync, copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { type BuildOptions, build, type Metafile, type Plugin } from 'esbuild';

export const ROOT = fileURLToPath(new URL('..', import.meta.url));

/**
 * HiGHS's wrapper makes a label for every number that it checks, in case the number is bad, and that is a twentieth of
 * a run. With this it checks the same, and names only the array.
 */
const quickChecks: Plugin = {
  name: 'quick-checks',
  setup(bundler) {
    bundler.onLoad({ filter: /highs[\\/]build[\\/]highs\.m?js$/ }, ({ path }) => ({
      contents: readFileSync(path, 'utf8').replace(/label ?\+ ?"\[" ?\+ ?index ?\+ ?"\]"/g, 'label'),
    }));
  },
};

const NODE_MODULE = {
  absWorkingDir: ROOT,
  bundle: true,
  platform: 'node',
  format: 'esm',
  target: 'node20',
  // The ES builds of libraries shake better, and only they can be split.
  mainFields: ['module', 'main'],
  metafile: true,
  plugins: [quickChecks],
  logLevel: 'warning',
  // Bundled CommonJS libraries still call `require` for Node's own modules.
  banner: {
    js: "import { createRequire as bundleRequire } from 'node:module'; const require = bundleRequire(import.meta.url);",
  },
} satisfies BuildOptions;

/**
 * Bundles the command, the library and their worker. What is loaded on demand becomes a chunk of its own. All files
 * lie in one folder, so that any chunk finds `worker.js` and `highs.wasm` beside itself.
 */
export async function bundleCommand(outDir: string): Promise<Metafile> {
  const { metafile } = await build({
    ...NODE_MODULE,
    entryPoints: { tieline: 'cli/main.ts', index: 'cli/library.ts' },
    splitting: true,
    // The command runs the functions on its own machine.
    conditions: ['tieline-server', 'module'],
    outdir: outDir,
  });
  // As one file, a thread loads it sooner.
  const worker = await build({ ...NODE_MODULE, entryPoints: { worker: 'cli/runtime/worker.ts' }, outdir: outDir });
  await build({
    absWorkingDir: ROOT,
    entryPoints: { 'console-page': 'cli/console/browser.ts' },
    bundle: true,
    outdir: outDir,
  });
  chmodSync(join(outDir, 'tieline.js'), 0o755);
  copyFileSync(createRequire(import.meta.url).resolve('highs/runtime'), join(outDir, 'highs.wasm'));
  copyFileSync(join(ROOT, 'examples/case.json'), join(outDir, 'example.json'));
  // Lets the folder run wherever it is copied to.
  writeFileSync(join(outDir, 'package.json'), '{ "type": "module" }\n');
  return {
    inputs: { ...metafile.inputs, ...worker.metafile.inputs },
    outputs: { ...metafile.outputs, ...worker.metafile.outputs },
  };
}

/** Bundles `tieline/cdk`. The CDK itself stays the user's own copy. */
export async function bundleConstruct(outDir: string): Promise<Metafile> {
  const { metafile } = await build({
    ...NODE_MODULE,
    banner: {},
    entryPoints: { cdk: 'infra/index.ts' },
    external: ['aws-cdk-lib', 'constructs'],
    outdir: outDir,
  });
  return metafile;
}
