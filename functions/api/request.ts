import type { z } from 'zod';
import type { AnswerOf, JsonBody, Route } from '../../shared/api/route.ts';
import type { Operation, ROUTES } from '../../shared/api/routes.ts';
import { validate } from '../../shared/api/validate.ts';
import { InputError } from '../../shared/errors.ts';
import { textOf } from '../../shared/formats/input-file.ts';
import { parseJson } from '../../shared/formats/json-read.ts';
import { within } from '../../shared/formats/messages.ts';
import type { Role } from '../role.ts';

type PathNames<Path> = Path extends `${string}{${infer Name}}${infer Rest}` ? Name | PathNames<Rest> : never;

/** A request that has passed its route's schemas. */
export interface Request<R extends Route> {
  path: Record<PathNames<R['path']>, string>;
  query: R extends { query: infer Schema } ? z.output<Schema> : unknown;
  body: R extends { body: { json: infer Schema } } ? z.output<Schema> : Uint8Array;
  contentType: string;
  idempotencyKey?: string;
  /** That of the deployment which serves it. */
  role: Role;
}

export type HandlerOf<R extends Route> = (request: Request<R>) => Promise<AnswerOf<R> | Response>;
export type Handler<Name extends Operation> = HandlerOf<(typeof ROUTES)[Name]>;

const LONGEST_NAME = 128;

export function checkPath({ grid = '' }: Record<string, string>): void {
  if (grid.length > LONGEST_NAME || /\p{Cc}/u.test(grid)) {
    throw new InputError(`a grid's name has at most ${LONGEST_NAME} characters, and no control character`);
  }
}

/** JSON is read as leniently as a file is, whatever its Content-Type. No body at all counts as `{}`. */
export function jsonBody({ json, called: [name, keyKind] }: JsonBody, bytes: Uint8Array): unknown {
  return within(name, () => validate(json, bytes.length === 0 ? {} : parseJson(textOf({ name, bytes })), keyKind));
}
