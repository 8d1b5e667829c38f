import type { Progress } from '../../shared/grid/solution.ts';
import { dollars, duration, figure } from '../../shared/report/format.ts';
import { gapOf, gapText } from '../../shared/results/gap.ts';
import { note, printable } from './print.ts';

export interface ProgressView {
  show(progress: Progress): void;
  /** Takes the live lines away, so that something else can be printed. */
  clear(): void;
}

const REDRAW_MS = 100;
/** Without news, a line still comes this often, to show that the run is alive. */
const QUIET_SECONDS = 10;
const NEWSWORTHY_GAP = 0.8;
const NAME_WIDTH = 14;
const BAR_WIDTH = 10;

/** Live on a terminal. In a pipe, plain lines, or nothing for a command that prints a line for each of many runs. */
export async function openProgress(inPipe: 'lines' | 'silent'): Promise<ProgressView> {
  if (process.stderr.isTTY && process.env.TERM !== 'dumb') return liveView();
  return inPipe === 'lines' ? plainView() : { show() {}, clear() {} };
}

async function liveView(): Promise<ProgressView> {
  const { createLogUpdate } = await import('log-update');
  // Hiding the cursor would hook the signals that Ctrl-C needs.
  const draw = createLogUpdate(process.stderr, { showCursor: true });
  let drawnMs = -Infinity;
  return {
    show(progress) {
      if (performance.now() - drawnMs < REDRAW_MS) return;
      drawnMs = performance.now();
      draw(liveLines(progress, process.stderr.columns || 80, process.stderr.rows || 24).join('\n'));
    },
    clear: () => draw.clear(),
  };
}

const provenGap = ({ gap, cost, lowerBound }: Progress): number => gap ?? gapOf(cost, lowerBound) ?? Infinity;

/** News is the next phase on the way to a first schedule, a cheaper schedule, or a proven gap that is much narrower. */
export function isNews(now: Progress, last?: Progress): boolean {
  if (!last || now.seconds - last.seconds >= QUIET_SECONDS) return true;
  if (now.cost === null) return now.phase !== last.phase;
  return Math.round(now.cost) < Math.round(last.cost ?? Infinity) || provenGap(now) < NEWSWORTHY_GAP * provenGap(last);
}

function plainView(): ProgressView {
  let last: Progress | undefined;
  return {
    show(progress) {
      if (!isNews(progress, last)) return;
      last = progress;
      const counts = progress.regions.map((region) => region.iterations);
      const range = counts.length > 0 ? [...new Set([Math.min(...counts), Math.max(...counts)])].join(' to ') : '0';
      note(`${headline(progress)}  iterations ${range}`);
    },
    clear() {},
  };
}

function headline({ seconds, phase, residualMw, cost, lowerBound, gap, regions }: Progress): string {
  const parts = [duration(seconds).padStart(8), phase.padEnd(8)];
  const hasBegun = regions.some((region) => region.iterations > 0);
  if (hasBegun && Number.isFinite(residualMw)) parts.push(`residual ${figure(residualMw, 2)} MW`);
  if (cost !== null) parts.push(`best ${dollars(cost)}`);
  const proven = gapText({ gap, cost, lowerBound });
  if (proven) parts.push(`gap ${proven}`);
  return parts.join('  ');
}

/** The headline, then each region's iterations, in as many columns and rows as the terminal holds. */
export function liveLines(progress: Progress, width: number, height: number): string[] {
  const most = Math.max(1, ...progress.regions.map((region) => region.iterations));
  const names = progress.regions.map((region) => printable(region.name).slice(0, NAME_WIDTH));
  const nameWidth = Math.max(0, ...names.map((name) => name.length));
  const cells = progress.regions.map(({ iterations }, r) => {
    const bar = '█'.repeat(Math.round((BAR_WIDTH * iterations) / most)).padEnd(BAR_WIDTH, '░');
    return `  ${names[r].padEnd(nameWidth)} ${bar} ${String(iterations).padEnd(4)}`;
  });
  const perRow = Math.max(1, Math.floor(width / (cells[0]?.length ?? width)));
  const rowCount = Math.min(Math.ceil(cells.length / perRow), Math.max(1, height - 4));
  const rows = Array.from({ length: rowCount }, (_, row) => cells.slice(row * perRow, (row + 1) * perRow).join(''));
  const unshown = cells.length - rowCount * perRow;
  return [headline(progress), ...rows, ...(unshown > 0 ? [`  and ${unshown} more regions`] : [])];
}
