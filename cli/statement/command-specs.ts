import { Option } from 'commander';
import { RULES } from '../../shared/settlement/statement.ts';
import type { CommandSpec } from '../command-spec.ts';
import { casesAndResult } from '../command-spec.ts';
import { awsProfileOption, caseOptions } from '../flags.ts';

export const settleOption = () =>
  new Option('--settle [rule]', 'also say what each region would pay and save as a party of a pool')
    .choices(RULES)
    .preset('prices');

export const statementCommands = (): CommandSpec[] => [
  {
    name: 'statement',
    summary: 'total what a party, or the whole pool, has paid and saved in a period',
    operands: { '<source>': "a folder of results, or with --endpoint the deployed grid's name" },
    options: [
      new Option('--from <time>', 'the first hour, such as 2030-01-01T00:00+01:00 or -24h'),
      new Option('--until <time>', 'the end of the last'),
      new Option('--party <name>', "only this party's, where a folder holds several"),
      new Option('--csv <file>', 'also write a row for each party and hour'),
      new Option('--report <file.html>', 'also write a page with a chart'),
      new Option('--xlsx <file>', 'also write a workbook of the totals and the hours'),
      new Option(
        '--start <time>',
        "with --xlsx: when results with no time of their own begin; its offset is the clock's",
      ),
      new Option('--json', 'print the totals as JSON'),
      new Option('--endpoint <url>', "the API's address").env('TIELINE_ENDPOINT'),
      awsProfileOption(),
    ],
    examples: ['tieline statement results --csv statement.csv --report statement.html'],
    load: () => import('../commands/statement.ts'),
  },
  {
    name: 'audit',
    summary: "confirm that a party's inputs were the ones it lodged, and work its statement out again",
    ...casesAndResult('its result', { '<case>': "the party's own case" }),
    options: [
      new Option('--salt <hex|file>', "its salt (default: the result's own)"),
      new Option('--outcome <file>', "the coordinator's outcome or plan, for the digest that it holds"),
      ...caseOptions(),
    ],
    examples: ['tieline audit north.json north.result.json --outcome outcome.json'],
    load: () => import('../commands/audit.ts'),
  },
];
