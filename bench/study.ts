import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { added } from '../shared/settlement/cents.ts';
import type { PoolStatement, Statement } from '../shared/settlement/statement.ts';
import { readJson } from './data.ts';
import type { Processes } from './processes.ts';

/** One side of a study. It may be killed, and is then started again. */
class Side {
  readonly ended: Promise<void>;
  child?: ChildProcessWithoutNullStreams;

  constructor(start: () => ChildProcessWithoutNullStreams, onLine: (line: string) => void = () => {}) {
    this.ended = this.keepRunning(start, onLine);
  }

  private async keepRunning(start: () => ChildProcessWithoutNullStreams, onLine: (line: string) => void) {
    for (let last = ''; ; ) {
      this.child = start();
      for (const input of [this.child.stdout, this.child.stderr]) {
        createInterface({ input }).on('line', (line) => {
          last = line;
          onLine(line);
        });
      }
      const [code, signal] = await once(this.child, 'close');
      if (code === 0) return;
      if (signal !== 'SIGKILL') throw new Error(`a process exited with ${code ?? signal}: ${last}`);
    }
  }
}

/** A study among the areas of a case, each a process of its own. */
export class Study {
  readonly folder: string;
  readonly sides: Side[] = [];
  private readonly names: string[];

  constructor(
    private readonly processes: Processes,
    private readonly casePath: string,
    regions = 'areas',
  ) {
    this.folder = mkdtempSync(join(processes.folder, 'study-'));
    processes.tieline('split', casePath, '--regions', regions, '--out', this.folder);
    this.names = readJson<{ Parties: string[] }>(join(this.folder, 'seams.json')).Parties;
  }

  /** `onPlan` is told of each plan that the coordinator prints. */
  async run(flags: string[], onPlan = () => {}, timeoutMs = 3_600_000): Promise<void> {
    const over = new AbortController();
    const timer = setTimeout(() => over.abort(), timeoutMs);
    const start = (...args: string[]) =>
      spawn(process.execPath, [this.processes.command, ...args], { cwd: this.folder, signal: over.signal });
    let port = '0';
    const coordinate = () =>
      start(
        'coordinate',
        'seams.json',
        '--keys',
        'keys',
        '--state',
        'state',
        '--out',
        'outcome.json',
        '--port',
        port,
        ...flags,
      );
    const coordinator = new Side(coordinate, (line) => {
      if (line.startsWith('Plan from')) onPlan();
      if (port !== '0' || !line.startsWith('listening on ')) return;
      const url = line.slice('listening on '.length);
      port = new URL(url).port;
      const own = (party: string) => [
        `parties/${party}.json`,
        '--key',
        `keys/${party}.key`,
        '--state',
        `${party}.state`,
        '--out',
        `${party}.json`,
      ];
      this.sides.push(coordinator, ...this.names.map((party) => new Side(() => start('join', url, ...own(party)))));
      for (const { ended } of this.sides) ended.catch((error) => over.abort(error));
    });
    try {
      await coordinator.ended;
      await Promise.all(this.sides.map(({ ended }) => ended));
    } catch (error) {
      throw over.signal.reason ?? error;
    } finally {
      clearTimeout(timer);
      over.abort();
    }
  }

  /** Throws unless the parties' results are one valid schedule, whose payments cancel and are the coordinator's. */
  merged() {
    const results = this.names.map((party) => join(this.folder, `${party}.json`));
    const payments = results.map((path) => readJson<{ Settlement: Statement }>(path).Settlement.payment);
    const { parties } = readJson<{ Settlement: PoolStatement }>(join(this.folder, 'outcome.json')).Settlement;
    if (added(payments) !== 0 || this.names.some((party, at) => parties[party].payment !== payments[at]))
      throw new Error('the payments do not agree');
    return this.processes.solve('merge', this.casePath, ...results);
  }
}
