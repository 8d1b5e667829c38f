/** The request is well formed, and is refused with this status. */
export abstract class RefusalError extends Error {
  abstract readonly status: number;
}

/** It names nothing that exists. */
export class NotFoundError extends RefusalError {
  override readonly name = 'NotFoundError';
  readonly status = 404;
}

/** It does not fit the state of what it names. */
export class ConflictError extends RefusalError {
  override readonly name = 'ConflictError';
  readonly status = 409;
}

/** The coordinator does not answer, or no longer lets this party in. */
export class UnreachableError extends RefusalError {
  override readonly name = 'UnreachableError';
  readonly status = 502;

  /** `hung` if no answer came in the time allowed. */
  constructor(
    message: string,
    readonly hung: boolean,
  ) {
    super(message);
  }
}
