import type { Solve } from '../../shared/settlement/alone.ts';
import { solveInline } from '../../shared/study/inline.ts';
import { ports } from './ports.ts';

export const solveAlone: Solve = (problem) => solveInline(problem, ports.highs);
