import { writeCase } from '../../shared/formats/write-case.ts';
import type { Settings } from '../../shared/grid/solution.ts';
import { writeMps } from '../../shared/model/mps.ts';
import { counted } from '../../shared/report/format.ts';
import { centralProgram } from '../../shared/study/central-program.ts';
import { checkOutputs, writeOutput } from '../files/write.ts';
import type { CaseFlags } from '../flags.ts';
import { loadCase } from '../study.ts';
import { note, warningLine } from '../terminal/print.ts';

type Flags = CaseFlags & Pick<Settings, 'contingencies'> & { out?: string };

const MPS_NAME = /\.mps(\.gz)?$/i;

export async function run(casePath: string, flags: Flags): Promise<void> {
  checkOutputs({ '--out': flags.out }, [casePath, flags.profile, flags.units]);
  const whole = await loadCase(casePath, flags);
  const grid = flags.contingencies === 'off' ? { ...whole, contingencies: [] } : whole;
  writeOutput(flags.out, MPS_NAME.test(flags.out ?? '') ? writeMps(centralProgram(grid)) : writeCase(grid));
  for (const warning of grid.warnings) note(warningLine(warning));
  const sizes = [
    counted(grid.buses.length, 'bus', 'buses'),
    counted(grid.lines.length, 'line'),
    counted(grid.thermal.length + grid.profiled.length, 'unit'),
    counted(grid.steps, 'step'),
  ];
  note(`Converted ${casePath}: ${sizes.join(', ')}.`);
}
