import { writeCase } from '../../shared/formats/write-case.ts';
import { horizonOf } from '../../shared/grid/scenarios.ts';
import type { Settings } from '../../shared/grid/solution.ts';
import { writeMps } from '../../shared/model/mps.ts';
import { counted } from '../../shared/report/format.ts';
import { centralProgram } from '../../shared/study/central-program.ts';
import { checkDocument, writeDocument } from '../files/documents.ts';
import { writeOutput } from '../files/write.ts';
import type { CaseFlags } from '../flags.ts';
import { extraFiles } from '../flags.ts';
import { loadCase } from '../study.ts';
import { note, warningLine } from '../terminal/print.ts';

type Flags = CaseFlags & Pick<Settings, 'contingencies'> & { out?: string };

const MPS_NAME = /\.mps(\.gz)?$/i;

export async function run(casePaths: string[], flags: Flags): Promise<void> {
  const inputs = [...casePaths, ...extraFiles(flags)];
  checkDocument('--out', flags.out, inputs);
  const whole = await loadCase(casePaths, { ...flags, needsNoCosts: true });
  const grid = flags.contingencies === 'off' ? { ...whole, contingencies: [] } : whole;
  if (MPS_NAME.test(flags.out ?? '')) writeOutput(flags.out, writeMps(centralProgram(grid)));
  else await writeDocument(flags.out, writeCase(grid), inputs);
  for (const warning of grid.warnings) note(warningLine(warning));
  const sizes = [
    counted(grid.buses.length, 'bus', 'buses'),
    counted(grid.lines.length, 'line'),
    counted(grid.thermal.length + grid.profiled.length, 'unit'),
    counted(horizonOf(grid), 'step'),
    ...(grid.scenarios ? [counted(grid.scenarios.length, 'scenario')] : []),
  ];
  note(`Converted ${casePaths.join(', ')}: ${sizes.join(', ')}.`);
}
