import type { Case } from '../grid/case.ts';
import type { Solution } from '../grid/solution.ts';
import { solvedScenarios, verdictOn } from '../results/verdict.ts';
import { counted } from './format.ts';
import type { Occasion } from './occasion.ts';
import { page } from './page/parts.ts';
import { bidsSection } from './schedule/bids.ts';
import { commitmentSection } from './schedule/commitment.ts';
import { costsSection } from './schedule/costs.ts';
import { courseSection } from './schedule/course.ts';
import { dispatchSection } from './schedule/dispatch.ts';
import { energySection } from './schedule/energy.ts';
import { linesSection } from './schedule/lines.ts';
import { overview, statementsSection, subtitle } from './schedule/overview.ts';
import { regionsSection } from './schedule/regions.ts';
import { reservesSection } from './schedule/reserves.ts';
import { risksSection } from './schedule/risks.ts';
import { scenarioSections } from './schedule/scenarios.ts';
import { storageSection } from './schedule/storage.ts';
import { type Subject, subjectOf } from './schedule/subject.ts';
import { tiesSection } from './schedule/ties.ts';
import { transfersSection } from './schedule/transfers.ts';

/** What is at risk and what changes come first, and how the run went comes last. */
const SECTIONS = [
  (subject: Subject) => overview(subject),
  risksSection,
  statementsSection,
  commitmentSection,
  dispatchSection,
  tiesSection,
  reservesSection,
  storageSection,
  energySection,
  bidsSection,
  costsSection,
  linesSection,
  transfersSection,
  regionsSection,
  courseSection,
];

/** A solution as one web page that needs no network and no script. `grid` is the case with its amendments applied. */
export function renderReport(grid: Case, solution: Solution, occasion: Occasion = {}): string {
  const title = occasion.name ? `Schedule of ${occasion.name}` : 'Unit commitment report';
  const subjects = solvedScenarios(grid, solution).map((one) => subjectOf(one.grid, one.solution, occasion));
  if (grid.scenarios) {
    const outlook = {
      ...solution,
      grid,
      scenarios: grid.scenarios,
      verdict: verdictOn(grid, solution.schedule),
      subjects,
    };
    return page(title, `${subtitle(subjects[0])} · ${counted(subjects.length, 'scenario')}`, scenarioSections(outlook));
  }
  return page(
    title,
    subtitle(subjects[0]),
    SECTIONS.map((draw) => draw(subjects[0])),
  );
}
