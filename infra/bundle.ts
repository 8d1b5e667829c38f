import { copyFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build, type Metafile, type Plugin } from 'esbuild';
import { BUNDLES, type Kind, SOLVING_BUNDLES } from './handlers.ts';

const HDF5_FILE = './hdf5.mjs';

/** The reader of netCDF files has 4 MB. As a file of its own, it costs a function nothing until such a case comes. */
const hdf5Beside: Plugin = {
  name: 'hdf5-beside',
  setup(bundler) {
    bundler.onResolve({ filter: /^h5wasm$/ }, () => ({ path: HDF5_FILE, external: true }));
  },
};

/** Writes a folder for each function, ready to deploy. The SDK goes in too, so that the tested version is what runs. */
export async function bundleHandlers(outDir: string, kinds = Object.keys(BUNDLES) as Kind[]): Promise<Metafile> {
  const names = kinds.flatMap((kind) => BUNDLES[kind]);
  const { metafile } = await build({
    entryPoints: names.map((name) => ({
      in: fileURLToPath(new URL(`../functions/handlers/${name}.ts`, import.meta.url)),
      out: `${name}/index`,
    })),
    outdir: outDir,
    outExtension: { '.js': '.mjs' },
    bundle: true,
    platform: 'node',
    target: 'node20',
    format: 'esm',
    // The SDK's ES modules shake down to the few commands in use.
    mainFields: ['module', 'main'],
    minifySyntax: true,
    minifyWhitespace: true,
    lineLimit: 200,
    banner: {
      js: "import { createRequire as requireAt } from 'node:module'; const require = requireAt(import.meta.url);",
    },
    metafile: true,
    plugins: [hdf5Beside],
    logLevel: 'error',
  });
  const wasm = join(dirname(createRequire(import.meta.url).resolve('highs')), 'highs.wasm');
  const solving = names.filter((name) => SOLVING_BUNDLES.includes(name));
  await Promise.all(solving.map((name) => copyFile(wasm, join(outDir, name, 'highs.wasm'))));
  const reads = (name: string) =>
    Object.entries(metafile.outputs).some(
      ([path, { imports }]) => path.endsWith(`${name}/index.mjs`) && imports.some((one) => one.path === HDF5_FILE),
    );
  const library = await build({
    entryPoints: names.filter(reads).map((name) => ({ in: 'h5wasm', out: `${name}/hdf5` })),
    absWorkingDir: fileURLToPath(new URL('..', import.meta.url)),
    outdir: resolve(outDir),
    outExtension: { '.js': '.mjs' },
    bundle: true,
    platform: 'node',
    format: 'esm',
    metafile: true,
    logLevel: 'error',
  });
  return { ...metafile, inputs: { ...metafile.inputs, ...library.metafile.inputs } };
}
