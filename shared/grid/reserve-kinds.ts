/**
 * The kinds of reserve. `shift` is the way in which a running unit's output moves when it is called on, and 0 for a
 * reserve that a thermal unit holds while off. `title` begins its keys in a result.
 */
export const RESERVE_KINDS = {
  spinning: { shift: 1, title: 'Spinning' },
  'non-spinning': { shift: 0, title: 'Non-spinning' },
  down: { shift: -1, title: 'Down' },
} as const;

export type ReserveKind = keyof typeof RESERVE_KINDS;
export type Shift = (typeof RESERVE_KINDS)[ReserveKind]['shift'];

export const KIND_NAMES = Object.keys(RESERVE_KINDS) as ReserveKind[];

export const byKind = <T>(valueAt: (shift: Shift) => T): Record<ReserveKind, T> => ({
  spinning: valueAt(1),
  'non-spinning': valueAt(0),
  down: valueAt(-1),
});
