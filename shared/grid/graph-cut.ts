/** An undirected graph. `links[a]` gives the number of edges from node `a` to each of its neighbours. */
export interface Graph {
  weights: number[];
  links: Map<number, number>[];
}

/** Each level of coarsening keeps this share of the nodes. */
const SHRINK = 0.6;
const MOST_PASSES = 12;
/** Attempts are as many as fit in about this many nodes. */
const NODE_BUDGET = 1500;
const MOST_ATTEMPTS = 8;

/**
 * Cuts a connected graph into `count` connected parts of like weight with few edges between them, and gives each
 * node's part. Multilevel: light nodes merge into neighbours until `count` are left; then the merges are undone level
 * by level, and at each the nodes on a border move wherever that helps.
 */
export function cutGraph(graph: Graph, count: number): number[] {
  const size = graph.weights.length;
  if (count === 1) return new Array(size).fill(0);
  const mean = graph.weights.reduce((a, b) => a + b) / count;
  // Borders grow as the root of a part's size. In a part of 100 nodes, 10% off the mean weighs as much as one edge.
  const stiffness = (10 * Math.sqrt(size / count)) / mean ** 2;
  const attempts = Math.min(MOST_ATTEMPTS, Math.ceil(NODE_BUDGET / size));
  let best = { parts: [] as number[], score: Infinity };
  for (let attempt = 0; attempt < attempts; attempt++) {
    const parts = cutByLevels(graph, count, stiffness, attempt);
    const { weights, links } = contract(graph, parts, count);
    const edges = links.flatMap((link) => [...link.values()]).reduce((a, b) => a + b, 0) / 2;
    const score = weights.reduce((sum, weight) => sum + stiffness * (weight - mean) ** 2, edges);
    if (score < best.score) best = { parts, score };
  }
  return best.parts;
}

function cutByLevels(graph: Graph, count: number, stiffness: number, attempt: number): number[] {
  const size = graph.weights.length;
  if (size === count) return graph.weights.map((_, node) => node);
  const { groupOf, groups } = merge(graph, Math.max(count, Math.floor(size * SHRINK)), attempt);
  const coarse = cutByLevels(contract(graph, groupOf, groups), count, stiffness, attempt);
  const parts = groupOf.map((group) => coarse[group]);
  refine(graph, parts, count, stiffness);
  return parts;
}

/** A repeatable number in [1, 1.5), which makes the attempts differ. */
function jitter(node: number, attempt: number): number {
  return 1 + (Math.imul(Math.imul(node + 1, 2 * attempt + 1), 0x9e3779b1) >>> 0) / 2 ** 33;
}

/** The lightest nodes first, each joins the neighbouring group that it has most edges to for their joint weight. */
function merge({ weights, links }: Graph, target: number, attempt: number) {
  const leader = weights.map((_, node) => node);
  const groupWeights = [...weights];
  const keys = weights.map((weight, node) => weight * jitter(node, attempt));
  let groups = weights.length;
  for (const node of leader.toSorted((a, b) => keys[a] - keys[b])) {
    if (groups === target) break;
    if (groupWeights[node] > weights[node]) continue;
    let chosen = node;
    let bestRating = 0;
    links[node].forEach((edges, other) => {
      const rating = edges / (weights[node] + groupWeights[leader[other]]);
      if (rating > bestRating) [chosen, bestRating] = [leader[other], rating];
    });
    leader[node] = chosen;
    groupWeights[chosen] += weights[node];
    groups--;
  }
  const numbers = new Map([...new Set(leader)].map((node, group) => [node, group]));
  return { groupOf: leader.map((node) => numbers.get(node) ?? 0), groups };
}

function contract(graph: Graph, groupOf: readonly number[], groups: number): Graph {
  const weights = new Array<number>(groups).fill(0);
  const links = weights.map(() => new Map<number, number>());
  groupOf.forEach((group, node) => {
    weights[group] += graph.weights[node];
    graph.links[node].forEach((edges, other) => {
      if (groupOf[other] !== group) links[group].set(groupOf[other], (links[group].get(groupOf[other]) ?? 0) + edges);
    });
  });
  return { weights, links };
}

/** Moves single nodes while that lowers: edges between parts + stiffness x the sum of squared part weights. */
function refine(graph: Graph, parts: number[], count: number, stiffness: number): void {
  const loads = new Array<number>(count).fill(0);
  for (let node = 0; node < parts.length; node++) loads[parts[node]] += graph.weights[node];
  for (let pass = 0, moved = true; moved && pass < MOST_PASSES; pass++) {
    moved = false;
    graph.weights.forEach((weight, node) => {
      const own = parts[node];
      const edgesTo = edgesByPart(graph, parts, node);
      if (!edgesTo) return;
      let chosen = own;
      let bestGain = 1e-9;
      edgesTo.forEach((edges, part) => {
        const gain = edges - (edgesTo.get(own) ?? 0) + 2 * stiffness * weight * (loads[own] - weight - loads[part]);
        if (gain > bestGain) [chosen, bestGain] = [part, gain];
      });
      if (chosen === own || !canLeave(graph, parts, node)) return;
      parts[node] = chosen;
      loads[own] -= weight;
      loads[chosen] += weight;
      moved = true;
    });
  }
}

/** Undefined for a node inside its part, which most are. */
function edgesByPart({ links }: Graph, parts: readonly number[], node: number): Map<number, number> | undefined {
  let onBorder = false;
  for (const other of links[node].keys()) onBorder ||= parts[other] !== parts[node];
  if (!onBorder) return undefined;
  const edgesTo = new Map<number, number>();
  for (const [other, edges] of links[node]) edgesTo.set(parts[other], (edgesTo.get(parts[other]) ?? 0) + edges);
  return edgesTo;
}

/** Whether the node's part stays connected, and not empty, without it. */
function canLeave({ links }: Graph, parts: readonly number[], node: number): boolean {
  const inPart = (other: number) => other !== node && parts[other] === parts[node];
  const unreached = new Set([...links[node].keys()].filter(inPart));
  const reached = new Set([...unreached].slice(0, 1));
  for (const here of reached) {
    unreached.delete(here);
    if (unreached.size === 0) return true;
    for (const other of links[here].keys()) if (inPart(other)) reached.add(other);
  }
  return false;
}
