import { readFileSync } from 'node:fs';
import { readCase } from '../../shared/formats/read-case.ts';
import { writeCase } from '../../shared/formats/write-case.ts';
import { checkDocument, isSheets, writeDocument } from '../files/documents.ts';
import { note } from '../terminal/print.ts';

/** The build copies it beside the bundle. */
const EXAMPLE = new URL('./example.json', import.meta.url);

export async function run({ out }: { out?: string }): Promise<void> {
  checkDocument('--out', out, []);
  const bytes = readFileSync(EXAMPLE);
  // Sheets are laid out from a case as it is written, with each element's type.
  await writeDocument(
    out,
    isSheets(out) ? writeCase(await readCase({ name: 'the example', bytes })) : bytes.toString(),
  );
  if (out !== undefined) note(`Wrote ${out}. Next: tieline solve ${out} --out result.json`);
}
