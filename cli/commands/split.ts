import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { listNames } from '../../shared/formats/messages.ts';
import { counted } from '../../shared/report/format.ts';
import { checkFolder, checkOutputs, makeFolder, writeOutput } from '../files/write.ts';
import type { SolverFlags } from '../flags.ts';
import { fileNameOf } from '../parties/file-name.ts';
import { splitFiles } from '../parties/files.ts';
import { note, warningLine } from '../terminal/print.ts';

type Flags = Pick<SolverFlags, 'regions' | 'profile' | 'units'> & { out: string };

export async function run(casePath: string, flags: Flags): Promise<void> {
  const folder = join(flags.out, 'parties');
  checkFolder('--out', flags.out);
  const { shared, seams, parties, warnings } = await splitFiles(casePath, flags);
  const names = parties.map(({ name }) => fileNameOf(name, 'json'));
  const others = existsSync(folder) ? readdirSync(folder).filter((name) => !names.includes(name)) : [];
  const files = [
    { path: join(flags.out, 'seams.json'), text: seams },
    ...parties.map(({ text }, party) => ({ path: join(folder, names[party]), text })),
  ];
  makeFolder(folder);
  for (const { path } of files) checkOutputs({ '--out': path }, [casePath, flags.regions, flags.profile, flags.units]);
  for (const { path, text } of files) writeOutput(path, text);

  const { lines, dcLines, reserves } = shared.grid;
  const stale = others.length > 0 ? [`${folder} also holds ${listNames(others)}, which is no part of this split.`] : [];
  note(
    ...[...warnings, ...stale].map(warningLine),
    `Wrote ${files[0].path}: ${counted(lines.length + dcLines.length, 'tie')}, ${counted(reserves.length, 'pooled reserve')}.`,
    `Wrote the files of ${counted(parties.length, 'party', 'parties')} to ${folder}: ${listNames(names)}.`,
  );
}
