import { existsSync, readdirSync } from 'node:fs';
import { join, sep } from 'node:path';
import { InputError } from '../../shared/errors.ts';
import { listNames } from '../../shared/formats/messages.ts';
import { counted } from '../../shared/report/format.ts';
import { checkDocument, writeDocument } from '../files/documents.ts';
import { checkFolder, makeFolder } from '../files/write.ts';
import type { SolverFlags } from '../flags.ts';
import { extraFiles } from '../flags.ts';
import { fileNameOf } from '../parties/file-name.ts';
import { splitFiles } from '../parties/files.ts';
import { note, warningLine } from '../terminal/print.ts';

type Flags = Pick<SolverFlags, 'regions' | 'profile' | 'units'> & { out: string; format?: 'json' | 'xlsx' | 'csv' };

export async function run(casePaths: string[], flags: Flags): Promise<void> {
  const folder = join(flags.out, 'parties');
  checkFolder('--out', flags.out);
  const { shared, seams, parties, warnings } = await splitFiles(casePaths, { ...flags, needsNoCosts: true });
  const { format = 'json' } = flags;
  if (format !== 'json' && shared.grid.scenarios)
    throw new InputError(`--format ${format}: a case with scenarios is split into JSON files`);
  const pathOf = (...parts: string[]) => join(...parts) + (format === 'csv' ? sep : '');
  const names = parties.map(({ name }) => fileNameOf(name, format));
  const others = existsSync(folder) ? readdirSync(folder).filter((name) => !names.includes(name)) : [];
  const files = [
    { path: pathOf(flags.out, `seams.${format}`), text: seams },
    ...parties.map(({ text }, party) => ({ path: pathOf(folder, names[party]), text })),
  ];
  makeFolder(folder);
  const inputs = [...casePaths, flags.regions, ...extraFiles(flags)];
  for (const { path } of files) checkDocument('--out', path, inputs);
  for (const { path, text } of files) await writeDocument(path, text, inputs);

  const { lines, dcLines, reserves } = shared.grid;
  const stale = others.length > 0 ? [`${folder} also holds ${listNames(others)}, which is no part of this split.`] : [];
  note(
    ...[...warnings, ...stale].map(warningLine),
    `Wrote ${files[0].path}: ${counted(lines.length + dcLines.length, 'tie')}, ${counted(reserves.length, 'pooled reserve')}.`,
    `Wrote the files of ${counted(parties.length, 'party', 'parties')} to ${folder}: ${listNames(names)}.`,
  );
}
