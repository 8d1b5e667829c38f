import { InvalidArgumentError, Option } from 'commander';
import { CASE, type CommandSpec, type GroupSpec } from '../command-spec.ts';
import { awsProfileOption, caseOptions, count, decimal, except, repeated, xlsxOption } from '../flags.ts';
import { settingOptions } from './settings.ts';

type Verb = Omit<CommandSpec, 'name' | 'load'>;

const GRID = { '<grid>': "the grid's name" };
const RUN = { '<run>': "the run's id" };
const OUTAGE = { '<outage>': 'its id, or the name of a unit or line that it alone holds' };
const TIME = 'such as 2030-01-15T07:00+01:00, now, +90m or -2h';

const endpointOptions = () => [
  new Option('--endpoint <url>', "the API's address").env('TIELINE_ENDPOINT'),
  awsProfileOption(),
];
const wait = () => new Option('--wait', 'follow the run to its end');
const planToo = () => new Option('--plan', 'then plan at once, and not at the next hour');
const limit = () => new Option('--limit <n>', 'how many to show').argParser(count).default(20);
const planning = () => [
  new Option('--schedule <on|off>', 'whether the grid is planned every hour').choices(['on', 'off']),
  new Option('--horizon <hours>', 'how far each plan looks ahead').argParser(count),
  ...settingOptions(),
];
const outageFields = () => [
  new Option('--from <time>', `its start, ${TIME}`),
  new Option('--until <time>', 'its end'),
  new Option('--limit-mw <mw>', 'a derating: each stays in service, up to this').argParser(decimal),
  new Option('--reason <text>', 'why, for people to read'),
  wait(),
];
const documents = (what: string) => [
  new Option('--out <file>', `write ${what}`),
  new Option('--case <file>', 'write the case that it solves, for tieline verify'),
  new Option('--report <file.html>', 'write a report to open in a browser'),
  xlsxOption(),
  new Option(
    '--start <time>',
    "with --xlsx: the clock of the first step (default: the plan's, in this machine's time)",
  ),
];

function port(text: string): number {
  if (/^\d{1,5}$/.test(text) && Number(text) <= 65535) return Number(text);
  throw new InvalidArgumentError('It must be a whole number from 0 to 65535.');
}

/** Each verb is the function of its name in the module. */
function group<Name extends string>(
  name: string,
  summary: string,
  load: () => Promise<Record<NoInfer<Name>, (...operandsThenFlags: never[]) => Promise<void>>>,
  verbs: Record<Name, Verb>,
): GroupSpec {
  const json = () => new Option('--json', "print the API's answer as JSON");
  return {
    name,
    summary,
    verbs: Object.entries<Verb>(verbs).map(([verb, spec]) => ({
      ...spec,
      name: verb,
      options: [...spec.options, ...endpointOptions(), json()],
      load: async () => ({ run: (await load())[verb as Name] }),
    })),
  };
}

const grid = () =>
  group('grid', 'store a grid on a deployed stack, and change how it is planned', () => import('./grid.ts'), {
    show: {
      summary: 'describe a grid, or with no name list them all',
      operands: { '[grid]': GRID['<grid>'] },
      options: [],
      examples: ['tieline grid show north'],
    },
    list: { summary: 'list the grids', operands: {}, options: [], examples: ['tieline grid list'] },
    create: {
      summary: 'store a case as a new grid, which is then planned every hour',
      operands: { ...GRID, ...CASE },
      options: [
        new Option('--start <time>', `when the case's first step begins, ${TIME} (default: the current hour)`),
        new Option('--replace', 'if the grid exists, start its clock anew and drop its forecasts'),
        ...planning(),
        ...except(caseOptions(), '--start'),
      ],
      examples: ['tieline grid create north case.json --regions regions.json --horizon 12'],
    },
    update: {
      summary: "replace a grid's case, and keep its clock, options, outages and forecasts",
      operands: { ...GRID, ...CASE },
      options: [
        new Option('--rename <old=new>', 'a unit or line has a new name; may be repeated').argParser(repeated),
        planToo(),
        wait(),
        ...caseOptions(),
      ],
      examples: ['tieline grid update north case.json --rename g7=harbour-2'],
    },
    set: {
      summary: 'change the given options, and keep the rest',
      operands: GRID,
      options: [
        new Option('--reset <option>', 'put an option back to its default; may be repeated').argParser(repeated),
        ...planning(),
      ],
      examples: ['tieline grid set north --gap 0.002 --schedule off'],
    },
    remove: {
      summary: 'remove a grid; the results of its runs stay',
      operands: GRID,
      options: [],
      examples: ['tieline grid remove north'],
    },
  });

const outage = () =>
  group('outage', "report, edit and clear a grid's outages and deratings", () => import('./outage.ts'), {
    list: {
      summary: 'list those in force or to come',
      operands: GRID,
      options: [],
      examples: ['tieline outage list north'],
    },
    report: {
      summary: 'take units or lines out, by default from now until cleared, and plan again',
      operands: { ...GRID, '<names...>': 'units and lines; generator:NAME or line:NAME where a name is both' },
      options: outageFields(),
      examples: [
        "tieline outage report north g7 --until +3h --reason 'boiler leak' --wait",
        'tieline outage report north l12 --limit-mw 120',
      ],
    },
    edit: {
      summary: 'change what is given of an outage, and plan again',
      operands: { ...GRID, ...OUTAGE },
      options: [
        ...outageFields(),
        new Option('--reset <field>', 'remove until, limit-mw or reason; may be repeated').argParser(repeated),
      ],
      examples: ['tieline outage edit north g7 --until +6h'],
    },
    clear: {
      summary: 'put its units and lines back in service, and plan again',
      operands: { ...GRID, ...OUTAGE },
      options: [wait()],
      examples: ['tieline outage clear north g7'],
    },
  });

const forecast = () =>
  group('forecast', "send, read back and withdraw a grid's forecasts", () => import('./forecast.ts'), {
    list: {
      summary: 'list the stored forecasts; --json has their values',
      operands: GRID,
      options: [],
      examples: ['tieline forecast list north'],
    },
    send: {
      summary: 'store newer loads, limits, reserve needs or measured states',
      operands: { ...GRID, '<file>': 'a CSV table, or a fragment of a case in JSON' },
      options: [new Option('--from <time>', `for a file with no times of its own, ${TIME}`), planToo(), wait()],
      examples: ['tieline forecast send north loads.csv --plan'],
    },
    withdraw: {
      summary: 'take a forecast back',
      operands: { ...GRID, '<forecast>': "the forecast's id" },
      options: [planToo(), wait()],
      examples: ['tieline forecast withdraw north 0b9c6d3e-5a41-4f0e-9d52-7c1f2a8e6b04'],
    },
  });

const plan = () =>
  group('plan', "show a grid's plan, ask for a new one, or list the past ones", () => import('./plan.ts'), {
    show: {
      summary: 'show the newest plan, even a provisional one, with its warnings and what changed',
      operands: GRID,
      options: [
        new Option('--finished', 'pass over a provisional plan'),
        new Option('--run <id>', 'show the plan of that run instead').conflicts('finished'),
        ...documents('the whole plan'),
      ],
      examples: ['tieline plan show north', 'tieline plan north --finished --out plan.json --report plan.html'],
    },
    now: { summary: 'plan at once', operands: GRID, options: [wait()], examples: ['tieline plan now north --wait'] },
    history: {
      summary: 'list the finished plans, newest first, with what each changed',
      operands: GRID,
      options: [limit()],
      examples: ['tieline plan history north'],
    },
  });

const runs = () =>
  group('runs', "list, follow, start and stop a grid's runs, and fetch their results", () => import('./runs.ts'), {
    list: {
      summary: 'list the runs, newest first',
      operands: GRID,
      options: [limit()],
      examples: ['tieline runs list north'],
    },
    show: {
      summary: 'show how a run stands',
      operands: RUN,
      options: [wait()],
      examples: ['tieline runs show RUN --wait'],
    },
    start: {
      summary: 'start a study of the stored case, which does not become the plan',
      operands: GRID,
      options: [
        new Option('--outage <name>', 'take a unit or line out throughout; may be repeated').argParser(repeated),
        new Option('--warm-start <run>', 'start from the result of an earlier run'),
        wait(),
        ...settingOptions(),
      ],
      examples: ['tieline runs start north --outage g7 --wait'],
    },
    result: {
      summary: "fetch a run's result, by default to standard output",
      operands: RUN,
      options: [...documents('the result'), wait()],
      examples: ['tieline runs result RUN --out result.json'],
    },
    settle: {
      summary: 'end a run early, on its best valid schedule so far',
      operands: RUN,
      options: [wait()],
      examples: ['tieline runs settle RUN'],
    },
    cancel: {
      summary: 'end a run with no result',
      operands: RUN,
      options: [new Option('--purge', 'also remove the run, and its result if it has one')],
      examples: ['tieline runs cancel RUN'],
    },
  });

/** The commands of an operator, which work on a deployed stack. */
export const operatorCommands = (): (CommandSpec | GroupSpec)[] => [
  ...[grid, outage, forecast, plan, runs].map((spec) => spec()),
  {
    name: 'console',
    summary: "serve a live page of a deployed stack's plans, runs and outages, on this machine",
    operands: {},
    options: [
      ...endpointOptions(),
      new Option('--port <port>', 'on 127.0.0.1; 0 takes a free one').argParser(port).default(8090),
    ],
    examples: ['tieline console --endpoint http://127.0.0.1:8080'],
    load: () => import('../console/serve.ts'),
  },
];
