import { note, warningLine } from '../terminal/print.ts';

export function noteFault(what: string, error: unknown): void {
  note(warningLine(`${what}: ${error instanceof Error ? error.message : String(error)}`.slice(0, 500)));
  if (process.env.TIELINE_DEBUG) console.error(error);
}
