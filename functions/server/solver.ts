import type { Solve } from '../../shared/settlement/alone.ts';
import { asParty } from './host.ts';

export const solveAlone: Solve = (problem) => asParty().solve(problem);
