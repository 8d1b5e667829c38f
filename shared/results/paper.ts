import type { Summary } from '../grid/solution.ts';

/** Says so if the paper's algorithm was asked for, and did not converge or did not run. */
export function paperWarnings({ settings, paper }: Pick<Summary, 'settings' | 'paper'>, regions: number): string[] {
  if (settings.method !== 'paper' || paper?.converged) return [];
  if (regions === 1) return ["The paper's algorithm needs two regions or more, so this one was solved as one program."];
  return [
    paper
      ? `The paper's algorithm was stopped unconverged after ${paper.iterations} iterations. Its last commitments were balanced.`
      : "The paper's algorithm was cut off before every region had whole commitments.",
  ];
}
