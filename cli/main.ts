#!/usr/bin/env node
import { CommanderError } from 'commander';
import { InputError, NoScheduleError } from '../shared/errors.ts';
import { EXIT } from './exit-codes.ts';
import { buildProgram } from './program.ts';
import { expectShortRun } from './runtime/compiler.ts';
import { note } from './terminal/print.ts';

/** A crash inside the solver can carry its whole minified source as the message. */
const LONGEST_FAULT_MESSAGE = 500;

/** Tells the user what went wrong, without a stack trace, and gives the exit code for it. */
function explain(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.ok : EXIT.badInput;
  if (error instanceof InputError || error instanceof NoScheduleError) {
    note(...`tieline: ${error.message}`.split('\n'));
    return error instanceof InputError ? EXIT.badInput : EXIT.noSchedule;
  }
  const message = error instanceof Error ? error.message : String(error);
  note(`tieline: ${message.slice(0, LONGEST_FAULT_MESSAGE)}`);
  if (process.env.TIELINE_DEBUG) console.error(error);
  return EXIT.fault;
}

expectShortRun();

process.on('uncaughtException', (error) => process.exit(explain(error)));

// A reader that leaves early, as `head` does, must not cost the user the run.
process.stderr.on('error', () => {});
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

try {
  await buildProgram().parseAsync();
} catch (error) {
  process.exitCode = explain(error);
}
