import type { Store } from '../../shared/protocol/ports.ts';
import { ports } from './ports.ts';

/** Parties write only through the coordinator's door, so its own store is the board. */
export const boardStore = (): Store => ports.store;
