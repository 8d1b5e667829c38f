import { Option } from 'commander';
import { CASE, type CommandSpec, requiredOut } from '../command-spec.ts';
import { caseOptions, regionsChoice, resultOptions } from '../flags.ts';

export const partyCommands = (): CommandSpec[] => [
  {
    name: 'split',
    summary: "cut a case into the public seams and each party's own file",
    operands: CASE,
    options: [
      new Option(
        '--regions <file|n|areas>',
        "the parties: a regions file, a number, or the case's own areas (default: a number that suits the grid)",
      ).argParser(regionsChoice),
      new Option('--out <dir>', 'where to write seams.json and parties/NAME.json').makeOptionMandatory(),
      ...caseOptions(),
    ],
    examples: ['tieline split case.json --regions areas --out pool'],
    load: () => import('../commands/split.ts'),
  },
  {
    name: 'merge',
    summary: "join the parties' results into one, for someone who holds the whole case",
    operands: { ...CASE, '<results...>': 'the result of each party, from one run' },
    options: [requiredOut('the whole result'), ...resultOptions(), ...caseOptions()],
    examples: ['tieline merge case.json north.result.json south.result.json --out result.json'],
    load: () => import('../commands/merge.ts'),
  },
];
