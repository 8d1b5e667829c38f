import { copyFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build, type Metafile } from 'esbuild';
import { BUNDLES, type Kind, SOLVING_BUNDLES } from './handlers.ts';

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
    logLevel: 'error',
  });
  const wasm = join(dirname(createRequire(import.meta.url).resolve('highs')), 'highs.wasm');
  const solving = names.filter((name) => SOLVING_BUNDLES.includes(name));
  await Promise.all(solving.map((name) => copyFile(wasm, join(outDir, name, 'highs.wasm'))));
  return metafile;
}
