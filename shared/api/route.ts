import type { z } from 'zod';

/** A body that one of the readers of formats/ checks, whatever its Content-Type. */
export interface FileBody {
  /** By media type: what it holds. */
  file: Record<string, string>;
}

export interface JsonBody {
  json: z.ZodObject;
  /** What messages call the body, and one of its keys. */
  called: readonly [body: string, key: string];
}

/** One route, from which follow its deployment, its checks, its handler's types and its documentation. */
export interface Route {
  method: 'GET' | 'PUT' | 'POST' | 'PATCH' | 'DELETE';
  path: string;
  summary: string;
  description?: string;
  query?: z.ZodObject;
  body?: FileBody | JsonBody;
  answer: {
    status: 200 | 201 | 202;
    description: string;
    schema?: z.ZodType;
    /** Its media type, for a document that comes by a link if it is large. */
    document?: string;
  };
  /** Besides 400, which any request can meet. */
  refusals?: readonly (404 | 409)[];
}

export const routeKey = ({ method, path }: Route): string => `${method} ${path}`;

/** What a route answers with. */
export type AnswerOf<R extends Route> = R['answer'] extends { schema: infer Schema } ? z.infer<Schema> : unknown;
