import { InvalidArgumentError, Option } from 'commander';
import { DEFAULT_SETTINGS } from '../shared/grid/default-settings.ts';
import type { Settings } from '../shared/grid/solution.ts';

/** What a case may need beside its file. */
export interface CaseFlags {
  profile?: string;
  units?: string;
  scenarios?: string;
  losses?: boolean;
  start?: string;
  hours?: number;
}

/** The files that those name, which no output may replace. */
export const extraFiles = ({ profile, units, scenarios }: CaseFlags) => [profile, units, scenarios];

/** The flags of every command that solves. */
export interface SolverFlags
  extends CaseFlags,
    Omit<Settings, 'timeLimitSeconds' | 'slowHalfSeconds' | 'jitterSeconds'> {
  regions?: number | string;
  timeLimit: number;
  slowHalf: number;
  jitter?: number;
  workers?: number;
}

/** Where a schedule goes. */
export interface ResultFlags {
  out?: string;
  csv?: string;
  report?: string;
  xlsx?: string;
  trace?: string;
  start?: string;
}

/** Which API to call, and as whom. */
export interface EndpointFlags {
  endpoint?: string;
  awsProfile?: string;
}

const DECIMAL = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;

export function decimal(text: string): number {
  if (!DECIMAL.test(text.trim())) throw new InvalidArgumentError('It must be a number, such as 12 or 0.5.');
  return Number(text);
}

function anyCount(text: string): number {
  if (!/^0*[1-9]\d*$/.test(text.trim())) {
    throw new InvalidArgumentError('It must be a whole number, 1 or more, in plain digits.');
  }
  return Number(text);
}

export function count(text: string): number {
  const value = anyCount(text);
  if (value >= 1e9) throw new InvalidArgumentError('It is too large.');
  return value;
}

export function repeated(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

/** What looks like a number is a count of regions; a file of such a name is reached as `./12`. The case limits it. */
export function regionsChoice(text: string): number | string {
  return DECIMAL.test(text) ? anyCount(text) : text;
}

/** Those of `caseOptions`. */
export const CASE_FLAGS = ['--profile', '--units', '--scenarios', '--losses', '--start', '--hours'];

export function caseOptions(): Option[] {
  return inGroup('With the case:', [
    new Option('--profile <table>', 'loads over time, for the system or by bus, in CSV or a workbook'),
    new Option('--units <table>', 'for MATPOWER or PSS/E: costs, ramps, minimum times and initial states'),
    new Option('--scenarios <table>', 'forecasts with a scenario and a weight column, to commit for all at once'),
    new Option('--losses', "make loss curves from the lines' resistances, in MATPOWER, PSS/E or PyPSA"),
    new Option(
      '--start <time>',
      'when the first step begins, such as 2030-01-15T06:00; of the RTS-GMLC tables, where to begin',
    ),
    new Option('--hours <n>', 'of the RTS-GMLC tables, how many to take (default: 24)').argParser(count),
  ]);
}

/** For a command that gives these flags a meaning of its own. */
export const except = (options: Option[], ...flags: string[]): Option[] =>
  options.filter(({ long = '' }) => !flags.includes(long));

export function awsProfileOption(): Option {
  return new Option('--aws-profile <name>', 'sign with this profile of the AWS CLI, whatever the environment holds');
}

export const xlsxOption = () =>
  new Option('--xlsx <file>', "also write the control room's workbook: units by clock hour, starts, ties and prices");

export function resultOptions(): Option[] {
  return [
    new Option('--csv <dir>', 'also write tables of commitment, dispatch, flows and prices'),
    new Option('--report <file.html>', 'also write a report to open in a browser'),
    xlsxOption(),
    new Option('--trace <file.csv>', 'also write the residuals and cost of each iteration of each region'),
  ];
}

export function solverOptions(defaults: Settings = DEFAULT_SETTINGS): Option[] {
  const word = (flags: string, help: string, words: string[], fallback: string) =>
    new Option(flags, help).choices(words).default(fallback);
  const number = (flags: string, help: string, fallback?: number) =>
    new Option(flags, help).argParser(decimal).default(fallback);
  return [
    ...inGroup('Solving:', [
      new Option(
        '--regions <file|n|areas>',
        "a regions file, a number of regions, or the case's own areas (default: a number that suits the grid)",
      ).argParser(regionsChoice),
      word(
        '--mode <mode>',
        'sync waits at each iteration, central is one program',
        ['async', 'sync', 'central'],
        defaults.mode,
      ),
      word('--contingencies <on|off>', 'guard against the listed contingencies', ['on', 'off'], defaults.contingencies),
      number('--gap <fraction>', 'the gap that one region proves, and the unit of --search-gap', defaults.gap),
      number(
        '--search-gap <fraction>',
        'several regions stop searching at this proven gap (default: 4 times --gap; 7.5 from a warm start, or on the largest grids)',
      ),
      number('--time-limit <seconds>', 'then settle on the best schedule so far', defaults.timeLimitSeconds),
      new Option('--workers <n>', 'threads to solve on (default: one per core)').argParser(count),
      number('--seed <n>', 'seeds every random choice', defaults.seed),
    ]),
    ...caseOptions(),
    ...inGroup('Studying the method:', [
      new Option('--method <name>', "paper runs the paper's own Algorithm 1 (default: tieline)").choices([
        'tieline',
        'paper',
      ]),
      number('--max-iterations <n>', 'with --method paper, the most that a region makes (default: 1000)'),
      word('--coupling <kind>', 'with tie-line, only adjacent regions talk', ['shared', 'tie-line'], defaults.coupling),
      number('--alpha <mw>', 'threshold on the residual (default: automatic, or 5 for the paper)'),
      number('--beta <mw>', 'threshold on the change (default: automatic, or 10 for the paper)'),
      number(
        '--rho <penalty>',
        'the penalty to start from, in $/MW per MW; it then adapts, but for the paper (default: automatic)',
      ),
      number('--slow-half <seconds>', 'delay each iteration of half the regions', defaults.slowHalfSeconds),
      number('--jitter <seconds>', 'delay each iteration of every region at random, by this on average'),
    ]),
  ];
}

function inGroup(heading: string, options: Option[]): Option[] {
  return options.map((option) => option.helpGroup(heading));
}
