import { InvalidArgumentError, Option } from 'commander';
import { DEFAULT_HORIZON_HOURS } from '../../shared/operations/options.ts';
import { CASE, CASES, type CommandSpec, outage, requiredOut } from '../command-spec.ts';
import {
  awsProfileOption,
  CASE_FLAGS,
  caseOptions,
  count,
  decimal,
  regionsChoice,
  repeated,
  resultOptions,
  solverOptions,
} from '../flags.ts';
import { DEFAULT_PATIENCE_SECONDS, isPatience, PATIENCE_RANGE } from './patience.ts';

function port(text: string): number {
  if (/^\d{1,5}$/.test(text.trim()) && Number(text) < 2 ** 16) return Number(text);
  throw new InvalidArgumentError('It must be a whole number from 0 to 65535.');
}

function patience(text: string): number {
  if (isPatience(decimal(text))) return Number(text);
  throw new InvalidArgumentError(`It must be ${PATIENCE_RANGE}.`);
}

const serverOptions = () => [
  new Option('--port <p>', 'the port to listen on (default: any that is free)').argParser(port),
  new Option('--host <address>', 'the address to listen on; off loopback it needs TLS').default('127.0.0.1'),
  new Option('--tls-cert <file.pem>', "the server's certificate chain"),
  new Option('--tls-key <file.pem>', 'its private key'),
  new Option('--behind-proxy', 'allow plain HTTP off loopback, because a proxy in front ends TLS'),
  new Option('--patience <seconds>', 'how long a party may be away, and the decision waits to be fetched')
    .argParser(patience)
    .default(DEFAULT_PATIENCE_SECONDS),
];

const apiPort = () =>
  new Option('--api-port <p>', "the loopback port of the operator's API (default: any that is free)").argParser(port);

const hourlyOptions = () => [
  new Option('--state <dir>', 'where every plan and statement is kept, and a restart goes on from'),
  new Option('--hours <n>', 'a study of so many hourly runs, as fast as it goes')
    .argParser(count)
    .conflicts(['hourly', 'apiPort', 'outage']),
  new Option('--hourly', 'a service that plans at the top of each hour, and after each outage').conflicts('outage'),
  new Option('--horizon <hours>', `how far each run looks ahead (default: ${DEFAULT_HORIZON_HOURS})`).argParser(count),
  new Option('--start <time>', "when the files' first step begins (default: the hour of the first start)"),
  apiPort(),
];

const NEEDS_A_CASE = ['--regions', '--workers', ...CASE_FLAGS];

function caselessSolverOptions(): Option[] {
  const options = solverOptions().filter(({ long = '' }) => !NEEDS_A_CASE.includes(long));
  for (const mode of options.filter(({ long }) => long === '--mode')) {
    mode.choices(['async', 'sync']).description = 'sync waits at each iteration';
  }
  return options;
}

export const partyCommands = (): CommandSpec[] => [
  {
    name: 'split',
    summary: "cut a case into the public seams and each party's own file",
    operands: CASES,
    options: [
      new Option(
        '--regions <file|n|areas>',
        "the parties: a regions file, a number, or the case's own areas (default: a number that suits the grid)",
      ).argParser(regionsChoice),
      new Option('--out <dir>', 'where to write seams.json and parties/NAME.json').makeOptionMandatory(),
      new Option('--format <kind>', 'as JSON, as workbooks, or as folders of CSV tables')
        .choices(['json', 'xlsx', 'csv'])
        .default('json'),
      ...caseOptions(),
    ],
    examples: ['tieline split case.json --regions areas --out pool'],
    load: () => import('../commands/split.ts'),
  },
  {
    name: 'coordinate',
    summary: 'serve one run, or a run every hour, to separate parties, from the seams alone',
    operands: { '<seams>': 'the public file of ties, pooled reserves and parties' },
    options: [
      new Option('--keys <dir>', "the parties' keys; NAME.key is made for each that has none").makeOptionMandatory(),
      new Option('--out <file>', 'where to write the total cost, bound, tie flows, boundary prices and payments'),
      new Option('--outage <tie>', 'take a tie out for the whole horizon; may be repeated').argParser(repeated),
      ...hourlyOptions().map((option) => option.helpGroup('Hour by hour:')),
      ...serverOptions().map((option) => option.helpGroup('Serving:')),
      ...caselessSolverOptions(),
    ],
    examples: [
      'tieline coordinate pool/seams.json --keys keys --port 7400 --out outcome.json',
      'tieline coordinate pool/seams.json --keys keys --port 7400 --state state --hourly',
    ],
    load: () => import('../commands/coordinate.ts'),
  },
  {
    name: 'join',
    summary: "schedule one party's grid together with the others, from its own file",
    operands: {
      '<url>': 'what the coordinator is listening on',
      '<case...>': "the party's own case, in any format: one for all scenarios, or one for each",
    },
    options: [
      new Option('--key <file>', "the party's key, from the coordinator"),
      new Option('--party <name>', 'in place of a key, for a coordinator on AWS: sign as this party').conflicts([
        'key',
        'ca',
      ]),
      awsProfileOption().conflicts('key'),
      new Option('--previous <file>', "with --party: the party's last plan, which says how its units stand").conflicts(
        'key',
      ),
      new Option(
        '--case-out <file>',
        'with --party: its case for the hours of the plan, to verify and audit that by',
      ).conflicts('key'),
      new Option(
        '--state <dir>',
        'stay for every run of an hourly pool, and keep each plan here; wait for a coordinator without limit',
      ).conflicts('party'),
      apiPort(),
      requiredOut("the party's own result"),
      ...resultOptions(),
      new Option('--transcript <file>', 'add all that the party sends to this file, one JSON object a line'),
      new Option('--ca <file.pem>', "trust this certificate, for a coordinator's own"),
      outage(),
      ...caseOptions(),
    ],
    examples: ['tieline join http://127.0.0.1:7400 north.json --key north.key --out north.result.json'],
    load: () => import('../commands/join.ts'),
  },
  {
    name: 'merge',
    summary: "join the parties' results into one, for someone who holds the whole case",
    operands: {
      ...CASE,
      '<results...>': 'the result of each party, from one run, after the cases of any further scenarios',
    },
    options: [requiredOut('the whole result'), ...resultOptions(), ...caseOptions()],
    examples: ['tieline merge case.json north.result.json south.result.json --out result.json'],
    load: () => import('../commands/merge.ts'),
  },
];
