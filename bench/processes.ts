import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Summary } from '../shared/grid/solution.ts';
import { readJson } from './data.ts';

const GNU_TIME = '/usr/bin/time';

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

export type Solved = Usage & { path: string; result: Result };

/** Runs programs as whole processes, one at a time, and measures them. */
export class Processes {
  private results = 0;

  /** `folder` takes the scratch files, and `command` is the bundled `tieline.js`. */
  constructor(
    readonly folder: string,
    readonly command: string,
  ) {}

  tieline(...args: string[]): Usage {
    return this.run(process.execPath, [this.command, ...args]);
  }

  /** Runs a command that writes a result, and reads that back. */
  solve(command: 'solve' | 'simulate' | 'merge', ...args: string[]): Solved {
    const path = join(this.folder, `result-${this.results++}.json`);
    return { ...this.tieline(command, ...args, '--out', path), path, result: readJson(path) };
  }

  /** Throws unless the exit code is one of `accepted`. */
  run(program: string, args: string[], accepted = [0]): Usage & { stdout: string } {
    const peakFile = join(this.folder, 'peak-kib');
    const measured = process.platform === 'linux' && existsSync(GNU_TIME);
    const [first, ...rest] = [...(measured ? [GNU_TIME, '-qf', '%M', '-o', peakFile] : []), program, ...args];
    const startedMs = performance.now();
    const { status, stdout, stderr, error } = spawnSync(first, rest, {
      cwd: this.folder,
      encoding: 'utf8',
      maxBuffer: 2 ** 28,
    });
    const seconds = (performance.now() - startedMs) / 1000;
    if (error) throw error;
    if (!accepted.includes(status ?? -1))
      throw new Error(`${args[1]} exited ${status}: ${(stdout + stderr).trim().split('\n').at(-1)}`);
    return { seconds, stdout, peakGb: measured ? (Number(readFileSync(peakFile, 'utf8')) * 1024) / 1e9 : undefined };
  }
}
