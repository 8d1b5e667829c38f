import { InputError, NoScheduleError } from '../../shared/errors.ts';
import { parseSettings } from '../../shared/formats/settings.ts';
import type { Progress, Settings } from '../../shared/grid/solution.ts';
import type { Outcome } from '../../shared/parties/outcome-file.ts';
import { readSeams } from '../../shared/parties/seams-book.ts';
import { withTiesOut } from '../../shared/parties/seams-file.ts';
import { type ResultFile, toResultFile } from '../../shared/results/result-file.ts';
import type { Statement } from '../../shared/settlement/statement.ts';
import { readSource, type Source } from '../files/read.ts';
import {
  type CaseOptions,
  checkCaseOptions,
  checkCoordinateOptions,
  checkJoinOptions,
  checkSplitOptions,
} from '../library-options.ts';
import { mergeFiles, splitFiles } from './files.ts';

export type { Outcome };

export interface SplitOptions extends CaseOptions {
  /** The parties: a number, `'areas'`, or a regions file. By default, a number that suits the grid. */
  regions?: number | Source;
}

/** The objects that the files of `tieline split` hold. */
export interface Split {
  seams: object;
  /** Each party's case, by its name. */
  parties: Record<string, object>;
  warnings: string[];
}

export interface CoordinateOptions extends Partial<Omit<Settings, 'mode'>> {
  mode?: 'async' | 'sync';
  /** The folder of the parties' keys. `NAME.key` is made for each party that has none. */
  keys: string;
  /** By default, any free port of 127.0.0.1. */
  host?: string;
  port?: number;
  /** A certificate chain and its private key, in PEM. Off loopback these are required, or `behindProxy`. */
  tlsCert?: string | URL | Uint8Array;
  tlsKey?: string | URL | Uint8Array;
  behindProxy?: boolean;
  /** Ties that are out for the whole horizon. */
  outages?: readonly string[];
  /** How long a party may be away, and how long the decision waits to be fetched. */
  patienceSeconds?: number;
  /** Called once the keys are written and parties can join. */
  onListening?(url: string): void;
  onJoin?(party: string): void;
  onProgress?(progress: Progress): void;
  /** Aborting settles on the best schedule so far. If there is none, it rejects with the signal's reason. */
  signal?: AbortSignal;
}

export interface JoinOptions extends CaseOptions {
  /** The party's key file: its path or its bytes. */
  key: string | URL | Uint8Array;
  /** Certificates to trust in place of the public authorities, in PEM. */
  ca?: string | URL | Uint8Array;
  /** Own units and lines that are out for the whole horizon. */
  outages?: readonly string[];
  /** A file to which all that the party sends is added. */
  transcript?: string;
  /** A folder for the party's private state, so that it can go on after a restart. */
  stateFolder?: string;
  /** It has the `gap`, and no `cost` or `lowerBound`. */
  onProgress?(progress: Progress): void;
  /** Aborting leaves the run, and rejects with the signal's reason. */
  signal?: AbortSignal;
}

/** An ordinary result for a party's own elements, with its ties. */
export interface PartyResult extends Omit<ResultFile, 'Settlement'> {
  /** Absent if the coordinator was lost before it had settled. */
  Settlement?: Statement;
  'Tie flow (MW)': Record<string, number[]>;
  'Tie revenue ($)': Record<string, number[]>;
}

/** Cuts a case into the public seams and each party's own case. */
export async function split(source: Source, options: SplitOptions = {}): Promise<Split> {
  checkSplitOptions(options);
  const { seams, parties, warnings } = await splitFiles(source, options);
  const cases = Object.fromEntries(parties.map(({ name, text }) => [name, JSON.parse(text)]));
  return { seams: JSON.parse(seams), parties: cases, warnings };
}

/**
 * Serves one run to the parties of these seams, and resolves once each has fetched the decision or its time is up.
 *
 * @throws NoScheduleError when no valid schedule was agreed. It names a party that is to blame.
 */
export async function coordinate(source: Source, options: CoordinateOptions): Promise<Outcome> {
  checkCoordinateOptions(options);
  const [{ coordinateRun }, { Keyring }, { checkAddress }] = await Promise.all([
    import('./coordinate.ts'),
    import('./keys.ts'),
    import('./server.ts'),
  ]);
  const { keys: folder, host, port, tlsCert, tlsKey, behindProxy, outages = [], patienceSeconds, ...others } = options;
  const { onListening, onJoin, onProgress, signal, ...rest } = others;
  const settings = parseSettings(rest, 'options');
  const address = { host, port, tlsCert, tlsKey, behindProxy };
  checkAddress(address);
  signal?.throwIfAborted();
  const seams = withTiesOut(readSeams(await readSource(source, 'seams')), outages);
  const keys = await Keyring.open(
    folder,
    seams.partition.map(({ name }) => name),
  );
  try {
    return await coordinateRun({
      seams,
      settings,
      keys,
      address,
      patienceSeconds,
      onProgress,
      signal,
      onEvent(event) {
        if (event.kind === 'listening') onListening?.(event.url);
        else if ('party' in event) onJoin?.(event.party);
      },
    });
  } catch (error) {
    if (error instanceof NoScheduleError && error.status === 'failed') signal?.throwIfAborted();
    throw error;
  }
}

/**
 * Takes part in a coordinator's run from the party's own case, and gives its part of the decided schedule.
 *
 * @throws InputError when the key is refused, or the case disagrees with the seams.
 * @throws NoScheduleError when no valid schedule was agreed.
 */
export async function join(url: string | URL, source: Source, options: JoinOptions): Promise<PartyResult> {
  checkJoinOptions(options);
  const [{ joinRun }, { keyedLine }] = await Promise.all([import('./join.ts'), import('./keyed-line.ts')]);
  return JSON.parse((await joinRun(() => keyedLine(String(url), options), source, options)).text);
}

/** Joins the results of all the parties of one run into that of the whole case, and checks it. */
export async function merge(
  source: Source,
  results: readonly Source[],
  options: CaseOptions = {},
): Promise<ResultFile> {
  checkCaseOptions(options);
  if (!Array.isArray(results)) throw new InputError("results: expected a list with each party's result");
  const { grid, solution } = await mergeFiles(source, results, options);
  return toResultFile(grid, solution);
}
