import { host } from './host.ts';

type Details = { error?: unknown; [more: string]: unknown };

/** The process itself says what happens, so only faults are passed on. */
export const logger = {
  info(_what: string, _details?: Details): void {},
  warn(_what: string, _details?: Details): void {},
  error: (what: string, details?: Details): void => host().onFault(what, details?.error ?? details?.cause),
};

export function measure(): void {}
