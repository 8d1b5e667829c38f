import type { Program } from './program.ts';

/** A program to minimize, in free MPS. Names are generated, so that none of a user's can upset a reader. */
export function writeMps(program: Program): string {
  const { rowLower, rowUpper } = program;
  const rows = [...rowLower.keys()];
  const senseOf = (row: number) => (rowLower[row] === rowUpper[row] ? 'E' : rowLower[row] > -Infinity ? 'G' : 'L');
  const limitOf = (row: number) => (senseOf(row) === 'L' ? rowUpper[row] : rowLower[row]);
  const ranged = rows.filter((row) => senseOf(row) === 'G' && rowUpper[row] < Infinity);
  return [
    'NAME tieline',
    'ROWS',
    ' N cost',
    rows.map((row) => ` ${senseOf(row)} r${row}`),
    'COLUMNS',
    columnLines(program),
    'RHS',
    // Readers take the objective's right-hand side as minus its constant.
    ` rhs cost ${0 - program.offset}`,
    rows.filter((row) => limitOf(row) !== 0).map((row) => ` rhs r${row} ${limitOf(row)}`),
    'RANGES',
    ranged.map((row) => ` range r${row} ${rowUpper[row] - rowLower[row]}`),
    'BOUNDS',
    program.lower.flatMap((lower, column) => boundLines(`x${column}`, lower, program.upper[column])),
    'ENDATA\n',
  ]
    .flat()
    .join('\n');
}

function columnLines({ cost, binaries, starts, indices, values }: Program): string[] {
  const lines = cost.map((value, column) => ` x${column} cost ${value}`);
  for (let row = 0; row + 1 < starts.length; row++) {
    for (let at = starts[row]; at < starts[row + 1]; at++) {
      if (values[at] !== 0) lines[indices[at]] += `\n x${indices[at]} r${row} ${values[at]}`;
    }
  }
  const whole = new Set(binaries);
  return [
    " marker 'MARKER' 'INTORG'",
    ...lines.filter((_, column) => whole.has(column)),
    " marker 'MARKER' 'INTEND'",
    ...lines.filter((_, column) => !whole.has(column)),
  ];
}

function boundLines(name: string, lower: number, upper: number): string[] {
  if (lower === -Infinity && upper === Infinity) return [` FR bound ${name}`];
  return [
    ...(lower === 0 ? [] : [lower === -Infinity ? ` MI bound ${name}` : ` LO bound ${name} ${lower}`]),
    ...(upper === Infinity ? [] : [` UP bound ${name} ${upper}`]),
  ];
}
