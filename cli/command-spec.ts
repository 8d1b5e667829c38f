import { Option } from 'commander';
import { repeated } from './flags.ts';

export interface CommandSpec {
  name: string;
  summary: string;
  /** Help text by operand, in order. */
  operands: Record<string, string>;
  /** In the place of the usual line, where the operands cannot say it. */
  usage?: string;
  options: Option[];
  examples: string[];
  /** Loaded only when it runs, so that no command pays for another's libraries. */
  load(): Promise<{ run: (...operandsThenFlags: never[]) => Promise<void> }>;
}

/** A command with verbs of its own. The first needs no naming. */
export interface GroupSpec {
  name: string;
  summary: string;
  verbs: CommandSpec[];
}

export const CASE = {
  '<case>':
    'JSON, a workbook, a MATPOWER, PSS/E RAW or netCDF file, a folder or zip of tables, or - for standard input',
};
export const CASES = { '<case...>': `${CASE['<case>']}; several are its scenarios` };
/** Only the last operand can be a list, so the further scenarios come with the result. */
export const casesAndResult = (result = 'a result file of solve or simulate', cases = CASE) => ({
  operands: { ...cases, '<result...>': `${result}, after the cases of any further scenarios` },
  usage: '[options] <case>... <result>',
});

export const out = (what: string) => new Option('--out <file>', `where to write ${what} (default: standard output)`);
export const requiredOut = (what: string) => new Option('--out <file>', `where to write ${what}`).makeOptionMandatory();
export const outage = () =>
  new Option('--outage <name>', 'take a unit or line out for the whole horizon; may be repeated').argParser(repeated);
export const warmStart = () =>
  new Option('--warm-start <result>', 'start from the prices and commitments of an earlier result');
