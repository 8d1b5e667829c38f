/** For each bus, the lines that meet there and the bus at the far end of each. */
export type Adjacency = { line: number; bus: number }[][];

export function adjacencyOf(
  busCount: number,
  lines: readonly { from: number; to: number }[],
  connects: (line: number) => boolean,
): Adjacency {
  const adjacency: Adjacency = Array.from({ length: busCount }, () => []);
  lines.forEach(({ from, to }, line) => {
    if (from === to || !connects(line)) return;
    adjacency[from].push({ line, bus: to });
    adjacency[to].push({ line, bus: from });
  });
  return adjacency;
}

/** Islands are numbered in the order of their first buses. */
export function findIslands(adjacency: Adjacency): { islandOf: Int32Array; firstBuses: number[] } {
  const islandOf = new Int32Array(adjacency.length).fill(-1);
  const firstBuses: number[] = [];
  for (let first = 0; first < adjacency.length; first++) {
    if (islandOf[first] >= 0) continue;
    islandOf[first] = firstBuses.push(first) - 1;
    const reached = [first];
    for (const here of reached) {
      for (const { bus } of adjacency[here]) {
        if (islandOf[bus] >= 0) continue;
        islandOf[bus] = islandOf[first];
        reached.push(bus);
      }
    }
  }
  return { islandOf, firstBuses };
}

/**
 * The lines on no loop, whose outage splits an island. In a depth-first search these are the lines into a subtree that
 * has no other way back (Tarjan). The stack is explicit, because a long feeder would overflow the call stack.
 */
export function findBridges(adjacency: Adjacency): Set<number> {
  const bridges = new Set<number>();
  const order = new Int32Array(adjacency.length);
  const earliest = new Int32Array(adjacency.length);
  const stack: { bus: number; via: number; next: number }[] = [];
  let visited = 0;
  const enter = (bus: number, via: number) => {
    order[bus] = earliest[bus] = ++visited;
    stack.push({ bus, via, next: 0 });
  };
  for (let root = 0; root < adjacency.length; root++) {
    if (!order[root]) enter(root, -1);
    while (stack.length > 0) {
      const top = stack[stack.length - 1];
      const edge = adjacency[top.bus].at(top.next++);
      if (!edge) {
        stack.pop();
        const parent = stack.at(-1);
        if (!parent) break;
        earliest[parent.bus] = Math.min(earliest[parent.bus], earliest[top.bus]);
        if (earliest[top.bus] > order[parent.bus]) bridges.add(top.via);
      } else if (!order[edge.bus]) enter(edge.bus, edge.line);
      else if (edge.line !== top.via) earliest[top.bus] = Math.min(earliest[top.bus], order[edge.bus]);
    }
  }
  return bridges;
}
