import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Summary } from '../shared/grid/solution.ts';
import { DATA, readJson } from './data.ts';

const GNU_TIME = '/usr/bin/time';
const ORACLE = join(DATA, 'tools/oracle.py');

export interface Usage {
  seconds: number;
  /** The peak resident size; unknown without GNU time. */
  peakGb?: number;
}

export interface Result {
  Summary: Summary;
  'Thermal production (MW)': Record<string, number[]>;
  'Price ($/MW)': Record<string, number[]>;
}

/** Runs the product, the peer and the referee as whole processes, one at a time. */
export class Processes {
  private results = 0;

  /** `folder` holds the bundled command, and takes the scratch files. */
  constructor(readonly folder: string) {}

  tieline(...args: string[]): Usage {
    return this.run(process.execPath, [join(this.folder, 'tieline.js'), ...args]);
  }

  /** Runs a command that writes a result, and reads that back. */
  solve(command: 'solve' | 'simulate' | 'merge', ...args: string[]): Usage & { path: string; result: Result } {
    const path = join(this.folder, `result-${this.results++}.json`);
    return { ...this.tieline(command, ...args, '--out', path), path, result: readJson(path) };
  }

  /** The centralized solver: native HiGHS. */
  peer(...args: string[]): Usage & { cost: number } {
    const { stdout, ...usage } = this.run('python3', [ORACLE, 'solve', ...args]);
    return { ...usage, cost: JSON.parse(stdout).cost };
  }

  /** Throws unless the referee finds the schedule valid, and at the cost that the result claims. */
  referee(casePath: string, { path, result }: { path: string; result: Result }, secure = false): void {
    const { stdout } = this.run('python3', [ORACLE, 'check', casePath, path, ...(secure ? ['--secure'] : [])]);
    const { cost } = JSON.parse(stdout);
    if (Math.abs(cost - result.Summary.cost) <= 0.01 + 1e-6 * Math.abs(cost)) return;
    throw new Error(`the referee finds a cost of ${cost}, but the result claims ${result.Summary.cost}`);
  }

  private run(program: string, args: string[]): Usage & { stdout: string } {
    const peakFile = join(this.folder, 'peak-kib');
    const measured = process.platform === 'linux' && existsSync(GNU_TIME);
    const [first, ...rest] = [...(measured ? [GNU_TIME, '-f', '%M', '-o', peakFile] : []), program, ...args];
    const startedMs = performance.now();
    const { status, stdout, stderr, error } = spawnSync(first, rest, { encoding: 'utf8', maxBuffer: 2 ** 28 });
    const seconds = (performance.now() - startedMs) / 1000;
    if (error) throw error;
    if (status !== 0) throw new Error(`${args[1]} exited ${status}: ${(stdout + stderr).trim().split('\n').at(-1)}`);
    return { seconds, stdout, peakGb: measured ? (Number(readFileSync(peakFile, 'utf8')) * 1024) / 1e9 : undefined };
  }
}
