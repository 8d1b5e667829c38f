/** Control characters, and the marks that reorder text: a name from a case must not steer the terminal. */
const UNPRINTABLE = /[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu;

export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (mark) => `\\u${mark.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

const joined = (lines: string[]) => lines.map((line) => `${printable(line)}\n`).join('');

/** Prints a command's answer, on standard output. */
export function say(...lines: string[]): void {
  process.stdout.write(joined(lines));
}

/** Prints progress, warnings and errors, on standard error. */
export function note(...lines: string[]): void {
  process.stderr.write(joined(lines));
}

export const warningLine = (warning: string) => `warning: ${warning}`;

/** Lines up rows under each other: text to the left, figures to the right. By default only the first is text. */
export function columns(
  rows: readonly (readonly string[])[],
  isText = (column: number): boolean => column === 0,
): string[] {
  const widths: number[] = [];
  for (const row of rows) for (const [i, cell] of row.entries()) widths[i] = Math.max(widths[i] ?? 0, cell.length);
  return rows.map((row) =>
    row
      .map((cell, i) => (isText(i) ? cell.padEnd(widths[i]) : cell.padStart(widths[i])))
      .join('  ')
      .trimEnd(),
  );
}
