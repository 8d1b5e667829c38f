import { writeRegions } from '../../shared/formats/regions.ts';
import type { Case, Partition } from '../../shared/grid/case.ts';
import { tieLines } from '../../shared/grid/partition.ts';
import { counted, figure } from '../../shared/report/format.ts';
import { checkOutputs, writeOutput } from '../files/write.ts';
import type { SolverFlags } from '../flags.ts';
import { extraFiles } from '../flags.ts';
import { loadCase, loadPartition } from '../study.ts';
import { columns, note, say, warningLine } from '../terminal/print.ts';

type Flags = Pick<SolverFlags, 'regions' | 'profile' | 'units'> & { out?: string };

export async function run(casePath: string, flags: Flags): Promise<void> {
  checkOutputs({ '--out': flags.out }, [casePath, flags.regions, ...extraFiles(flags)]);
  const grid = await loadCase(casePath, { ...flags, needsNoCosts: true });
  const partition = await loadPartition(grid, flags.regions);
  writeOutput(flags.out, writeRegions(grid, partition));
  for (const warning of grid.warnings) note(warningLine(warning));
  const print = flags.out === undefined ? note : say;
  for (const line of describe(grid, partition)) print(line);
}

function describe(grid: Case, partition: Partition): string[] {
  const regionOf = new Map(partition.flatMap((region) => region.buses.map((bus) => [bus, region] as const)));
  const ties = tieLines(grid, partition).map((line) => grid.lines[line]);
  const units = [...grid.thermal, ...grid.profiled, ...grid.storage];
  const sizes = partition.map((region) => [
    region.name,
    figure(region.buses.length),
    figure(units.filter((unit) => regionOf.get(unit.bus) === region).length),
    figure(ties.filter(({ from, to }) => regionOf.get(from) === region || regionOf.get(to) === region).length),
  ]);
  const end = (bus: number) => `${grid.buses[bus].name} (${regionOf.get(bus)?.name})`;
  return [
    ...columns([['region', 'buses', 'units', 'tie lines'], ...sizes]),
    '',
    `${counted(partition.length, 'region')}, ${counted(ties.length, 'tie line')}`,
    ...ties.map((line) => `  ${line.name}: ${end(line.from)} to ${end(line.to)}`),
  ];
}
