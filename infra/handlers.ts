/** A deployment holds whole grids, or is a pool's coordinator, or one of its parties. */
export type Kind = 'whole' | 'coordinator' | 'party';

const HANDLERS = ['api', 'tick', 'prepare', 'iterate', 'monitor', 'finish', 'abandon'] as const;

export type HandlerName = (typeof HANDLERS)[number];

/** The files of functions/handlers that each kind deploys. A pool's one file exports all its functions. */
export const BUNDLES: Record<Kind, readonly string[]> = {
  whole: HANDLERS,
  coordinator: ['coordinator'],
  party: ['party'],
};

/** Those that may load HiGHS, which must then lie beside the bundle. */
export const SOLVING_BUNDLES: readonly string[] = ['prepare', 'iterate', 'monitor', 'finish', 'coordinator', 'party'];
