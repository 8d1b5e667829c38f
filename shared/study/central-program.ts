import { InputError, NoScheduleError } from '../errors.ts';
import type { Case } from '../grid/case.ts';
import { intactLimitsMw } from '../grid/limits.ts';
import { type Network, networksByStep } from '../grid/network.ts';
import { weightedCase } from '../grid/weighted.ts';
import { rejectInfeasible } from '../model/diagnosis.ts';
import { addForm, type Form, NO_KEY, ONE, type Program, type Variable, ZERO } from '../model/program.ts';
import { cutRegion, lossPoint, lossyFlowPoint, pointCount } from '../model/region.ts';
import { RegionProgram } from '../model/region-program.ts';
import { fullScope } from '../model/scope.ts';

/** More would make a file of several hundred MB. */
const MOST_CONTINGENCY_LIMITS = 1_000_000;

/** An outage factor that is less is rounding. */
const NEGLIGIBLE_FACTOR = 1e-9;

/**
 * The whole case as one mixed-integer program, whose optimum is the case's. A run adds a line's limit only once that
 * binds. Here every limit is present, so the network is written in angles, which keeps the rows short.
 */
export function centralProgram(given: Case): Program {
  rejectInfeasible(given);
  const grid = weightedCase(given);
  const networks = networksByStep(grid);
  const contingencies = new Map([...new Set(networks)].map((network) => [network, contingenciesIn(grid, network)]));
  rejectTooMany(
    grid,
    networks.map((network) => contingencies.get(network)?.length ?? 0),
  );
  const region = cutRegion(grid, { name: '', buses: [...grid.buses.keys()] });
  const { program, points } = new RegionProgram(region, fullScope(region));
  const count = pointCount(region);
  const lossyLines = grid.losses.map((loss) => grid.lines.findIndex(({ name }) => name === loss.name));
  networks.forEach((network, t) => {
    const injections = points.slice(t * count, t * count + grid.buses.length);
    const flows = addFlows(program, grid, network, injections);
    addLineLimits(program, grid, t, network, flows, contingencies.get(network) ?? []);
    for (const { lines, lowerMw, upperMw, overflowPenalty } of grid.interfaces) {
      const totalMw = lines.reduce<Form>((sum, { line, weight }) => addForm(sum, flows[line], weight), []);
      limiter(program, overflowPenalty[t])(totalMw, lowerMw[t], upperMw[t]);
    }
    const at = (point: number) => points[t * count + point];
    for (const [reserve, { amountMw, shortfallPenalty }] of grid.reserves.entries()) {
      const cover = region.covers.findIndex((one) => one.reserve === reserve);
      const heldMw = [...at(grid.buses.length + reserve), ...(cover < 0 ? [] : at(lossPoint(region, cover) + 1))];
      limiter(program, cover < 0 ? shortfallPenalty[t] : Infinity)(heldMw, amountMw[t], Infinity);
      if (cover >= 0) program.row(NO_KEY, addForm(heldMw, at(lossPoint(region, cover)), -1), 0, Infinity);
    }
    for (const [index, line] of lossyLines.entries())
      program.row(NO_KEY, addForm(flows[line].slice(), at(lossyFlowPoint(region, index)), -1), 0, 0);
  });
  if (program.contradictory) throw new NoScheduleError("The case's rules contradict each other.", 'infeasible');
  return program;
}

const contingenciesIn = ({ contingencies }: Case, network: Network): number[] =>
  [...new Set(contingencies.map(({ line }) => line))].filter(
    (line) => network.inService(line) && !network.splits(line),
  );

function rejectTooMany({ lines }: Case, contingenciesByStep: readonly number[]): void {
  const limited = (t: number) => lines.filter(({ emergencyLimitMw }) => emergencyLimitMw[t] < Infinity).length;
  const limits = contingenciesByStep.reduce((sum, contingencies, t) => sum + contingencies * limited(t), 0);
  if (limits <= MOST_CONTINGENCY_LIMITS) return;
  const [found, most] = [limits, MOST_CONTINGENCY_LIMITS].map((count) => count.toLocaleString('en-US'));
  throw new InputError(
    `The contingencies make ${found} limits, and an MPS file holds at most ${most}. List fewer, or add --contingencies off.`,
  );
}

/** Balances each bus, and gives each line's flow. */
function addFlows(program: Program, { lines }: Case, network: Network, injections: readonly Form[]): Form[] {
  const grounded = new Set<number>();
  const angles = Array.from(network.islandOf, (island) => {
    if (grounded.has(island)) return program.variable(NO_KEY, 0, -Infinity, Infinity);
    grounded.add(island);
    return ZERO;
  });
  const balances = injections.map((injection) => injection.slice());
  const flows = lines.map(({ from, to, susceptance, phaseShiftRad }, line) => {
    if (!network.inService(line)) return [];
    const flowMw = [angles[from], susceptance, angles[to], -susceptance, ONE, -susceptance * phaseShiftRad];
    addForm(balances[from], flowMw, -1);
    addForm(balances[to], flowMw, 1);
    return flowMw;
  });
  for (const balance of balances) program.row(NO_KEY, balance, 0, 0);
  return flows;
}

function addLineLimits(
  program: Program,
  { lines }: Case,
  t: number,
  network: Network,
  flows: readonly Form[],
  contingencies: readonly number[],
): void {
  const limits = lines.map((line) => limiter(program, line.overflowPenalty[t]));
  for (const [at, line] of lines.entries())
    if (network.inService(at)) limits[at](flows[at], ...intactLimitsMw(line, t));
  for (const outaged of contingencies) {
    for (const [at, factor] of network.lodf(outaged).entries()) {
      if (at === outaged || !network.inService(at)) continue;
      const { normalLimitMw, emergencyLimitMw } = lines[at];
      if (Math.abs(factor) < NEGLIGIBLE_FACTOR && emergencyLimitMw[t] >= normalLimitMw[t]) continue;
      limits[at](addForm(flows[at].slice(), flows[outaged], factor), -emergencyLimitMw[t], emergencyLimitMw[t]);
    }
  }
}

/** Adds limits that share one excess, since an element pays for its worst alone. */
function limiter(program: Program, penalty: number): (form: Form, lowerMw: number, upperMw: number) => void {
  let excess: Variable | undefined;
  return (form, lowerMw, upperMw) => {
    if (lowerMw === -Infinity && upperMw === Infinity) return;
    if (penalty === Infinity) return void program.row(NO_KEY, form, lowerMw, upperMw);
    excess ??= program.variable(NO_KEY, penalty, 0, Infinity);
    program.row(NO_KEY, [...form, excess, 1], lowerMw, Infinity);
    program.row(NO_KEY, [...form, excess, -1], -Infinity, upperMw);
  };
}
