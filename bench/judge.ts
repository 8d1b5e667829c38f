import { spawnSync } from 'node:child_process';
import { existsSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { DATA, Unavailable } from './data.ts';
import type { Processes, Solved, Usage } from './processes.ts';

const REFEREE = join(DATA, 'tools/oracle.py');
const BENEFITS = join(DATA, 'tools/benefit.py');
const SMALL_GRIDS = join(DATA, 'tools/small_grid.py');

/** The gap to which the peer is timed, and the time after which it stops with what it has. */
const PEER_GAP = 1e-3;
const PEER_SECONDS = 900;

const HIGHSPY_VERSION = 'import highspy; print(highspy.Highs().version())';

/** A case, or a file for each of its scenarios. */
type CasePaths = string | string[];

const forReferee = (paths: CasePaths) => [paths].flat().flatMap((path, s) => (s === 0 ? path : ['--scenario', path]));

export interface PeerOptions {
  secure?: boolean;
  mipFirst?: boolean;
  gap?: number;
  /** Lets every bus spill, as the rules do. It is slower, and only an exact optimum needs it. */
  spill?: boolean;
}

/**
 * What tieline is measured against. The referee shares no code with it, checks its schedules, and is the peer. Without
 * the referee, `tieline verify` checks, and the peer is a native `highs` on the central program.
 */
export class Judge {
  private readonly hasReferee: boolean;
  private readonly highspy?: string;
  private readonly highs?: string;

  constructor(
    private readonly processes: Processes,
    private readonly python: string,
    private readonly wantsPeer: boolean,
  ) {
    this.hasReferee = existsSync(REFEREE) && outputOf(python, '-c', 'import scipy') !== undefined;
    this.highspy = outputOf(python, '-c', HIGHSPY_VERSION);
    this.highs = outputOf('highs', '--version')?.match(/\d+\.\d+\.\d+/)?.[0];
  }

  get description(): string {
    const checker = this.hasReferee
      ? 'The referee checks each schedule.'
      : `There is no referee (${REFEREE}, and ${this.python} with SciPy), so tieline verify checks each schedule.`;
    return `${checker} ${this.peerDescription}`;
  }

  private get peerDescription(): string {
    if (!this.wantsPeer) return 'The peer is left out.';
    if (this.hasReferee && this.highspy)
      return `The peer is the referee on HiGHS ${this.highspy}, with its parallel search.`;
    if (this.hasReferee)
      return `The peer is the referee on SciPy's older HiGHS, which flatters tieline: give --python one that has highspy.`;
    return this.highs
      ? `The peer is highs ${this.highs} on tieline's MPS file, so ratios differ from those against the referee.`
      : 'There is no highs on the path either, so there is no peer.';
  }

  /** Throws unless the schedule is valid, and at the cost that the result claims. Says who checked it. */
  check(paths: CasePaths, { path, result }: Solved, secure = false): string {
    if (!this.referees(paths)) {
      this.processes.tieline('verify', ...[paths].flat(), path);
      return 'tieline verify';
    }
    const [first, ...others] = forReferee(paths);
    const { cost } = this.referee('check', first, path, ...others, ...(secure ? ['--secure'] : []));
    if (Math.abs(cost - result.Summary.cost) <= 0.01 + 1e-6 * Math.abs(cost)) return 'the referee';
    throw new Error(`the referee finds a cost of ${cost}, but the result claims ${result.Summary.cost}`);
  }

  /** One program for the whole grid. Undefined where there is no peer for this file. */
  peer(paths: CasePaths, options: PeerOptions = {}): (Usage & { cost: number }) | undefined {
    const { secure, mipFirst, spill, gap = PEER_GAP } = options;
    if (!this.wantsPeer) return undefined;
    if (!this.hasReferee) return this.highs ? this.nativePeer(paths, gap, secure) : undefined;
    if (!this.referees(paths)) return undefined;
    const flags = [secure && '--secure', mipFirst && '--mip-first', spill && '--spill'].filter(Boolean) as string[];
    return this.referee(
      'solve',
      ...forReferee(paths),
      '--gap',
      String(gap),
      '--seconds',
      String(PEER_SECONDS),
      ...flags,
    );
  }

  /** How far the prices are from the duals of dispatch with the result's commitments held, weighted by load. */
  priceError(casePath: string, { path }: Solved): number {
    if (!this.hasReferee) throw new Unavailable('exact prices come from the referee');
    return this.referee('prices', casePath, path).meanError;
  }

  /** By area: its cost alone, and its payments in that result. */
  benefits(casePath: string, { path }: Solved, regions?: string) {
    if (!this.hasReferee || !existsSync(BENEFITS)) throw new Unavailable('the payments come from the referee');
    const { stdout } = this.processes.run(this.python, [
      BENEFITS,
      casePath,
      path,
      ...(regions ? ['--regions', regions] : []),
    ]);
    return JSON.parse(stdout) as Record<string, Record<'aloneCost' | 'energyPayment' | 'reservePayment', number>>;
  }

  /** The path of the referee's small grid of that seed. */
  smallGrid(seed: number, ...flags: string[]): string {
    if (!this.hasReferee || !existsSync(SMALL_GRIDS)) throw new Unavailable('the small grids come with the referee');
    const path = join(this.processes.folder, `small${flags.join('')}.json.gz`);
    writeFileSync(path, gzipSync(this.processes.run(this.python, [SMALL_GRIDS, String(seed), ...flags]).stdout));
    return path;
  }

  /** It reads only the native format, whose files are the gzipped ones. */
  private referees(paths: CasePaths): boolean {
    return this.hasReferee && [paths].flat().every((path) => path.endsWith('.json.gz'));
  }

  private referee(...args: string[]): Usage & { cost: number; meanError: number } {
    const { stdout, ...usage } = this.processes.run(this.python, [REFEREE, ...args]);
    return { ...JSON.parse(stdout), ...usage };
  }

  /** Writing the file is not counted. */
  private nativePeer(paths: CasePaths, gap: number, secure = false): Usage & { cost: number } {
    const [model, options] = ['central.mps', 'highs.options'].map((name) => join(this.processes.folder, name));
    this.processes.tieline('convert', ...[paths].flat(), '--contingencies', secure ? 'on' : 'off', '--out', model);
    const settings = { mip_rel_gap: gap, parallel: 'on', threads: availableParallelism(), time_limit: PEER_SECONDS };
    writeFileSync(
      options,
      Object.entries(settings)
        .map(([key, value]) => `${key} = ${value}\n`)
        .join(''),
    );
    // It exits with 1 after a mere warning.
    const { stdout, ...usage } = this.processes.run(
      'highs',
      ['--model_file', model, '--options_file', options],
      [0, 1],
    );
    const cost = Number(stdout.match(/^\s*(?:Primal bound|Objective value\s*:)\s+(\S+)/m)?.[1]);
    if (!Number.isFinite(cost)) throw new Error('highs found no schedule');
    return { ...usage, cost };
  }
}

/** Undefined if the program is missing, or fails. */
function outputOf(program: string, ...args: string[]): string | undefined {
  const { status, stdout } = spawnSync(program, args, { encoding: 'utf8' });
  return status === 0 ? stdout.trim() : undefined;
}
