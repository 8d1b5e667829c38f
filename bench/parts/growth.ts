import { sum } from 'd3-array';
import { duration, figure } from '../../shared/report/format.ts';
import { asPercent, type Part, shown } from '../part.ts';
import { replayCase } from '../replay-case.ts';

export const buses = growth('buses', ['case14', 'ieee118', 'case300', 'case1354pegase', 'case3012wp'], replayCase);

export const regions = growth('regions, on case1354pegase', ['2', '4', '8', '16', '32', '64'], (count) =>
  replayCase('case1354pegase', { regions: Number(count) }),
);

export const steps = growth('steps, on ieee118-congested with its day repeated', ['12', '24', '48', '96'], (count) =>
  replayCase('ieee118-congested', { steps: Number(count) }),
);

function growth(subject: string, items: string[], run: (item: string) => ReturnType<typeof replayCase>): Part {
  return {
    title: `Growth with ${subject}, replayed on one core`,
    headings: [
      'run',
      'buses',
      'regions',
      'steps',
      'time on one core',
      'simulated path',
      'iterations',
      'stored',
      'proven gap',
    ],
    items: () => items,
    async measure(item) {
      const { grid, solution, oneCoreSeconds, pathSeconds, storedBytes } = await run(item);
      const { summary } = solution;
      return [
        figure(grid.buses.length),
        figure(summary.regions.length),
        figure(grid.steps),
        duration(oneCoreSeconds),
        duration(pathSeconds),
        figure(sum(summary.regions, (region) => region.iterations)),
        `${figure(storedBytes / 1e6, 2)} MB`,
        shown(summary.gap, asPercent),
      ];
    },
  };
}
