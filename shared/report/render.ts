import type { Case } from '../grid/case.ts';
import type { Solution } from '../grid/solution.ts';
import type { Occasion } from './occasion.ts';
import { page } from './page/parts.ts';
import { bidsSection } from './schedule/bids.ts';
import { commitmentSection } from './schedule/commitment.ts';
import { costsSection } from './schedule/costs.ts';
import { courseSection } from './schedule/course.ts';
import { dispatchSection } from './schedule/dispatch.ts';
import { energySection } from './schedule/energy.ts';
import { linesSection } from './schedule/lines.ts';
import { overview, subtitle } from './schedule/overview.ts';
import { regionsSection } from './schedule/regions.ts';
import { reservesSection } from './schedule/reserves.ts';
import { risksSection } from './schedule/risks.ts';
import { storageSection } from './schedule/storage.ts';
import { type Subject, subjectOf } from './schedule/subject.ts';
import { tiesSection } from './schedule/ties.ts';
import { transfersSection } from './schedule/transfers.ts';
import { settlementSection } from './settlement.ts';

/** What is at risk and what changes come first, and how the run went comes last. */
const SECTIONS = [
  overview,
  risksSection,
  ({ statements, clock, stepHours }: Subject) =>
    statements && settlementSection(statements, (step) => clock.at((step - 1) * stepHours)),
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
  const subject = subjectOf(grid, solution, occasion);
  return page(
    occasion.name ? `Schedule of ${occasion.name}` : 'Unit commitment report',
    subtitle(subject),
    SECTIONS.map((draw) => draw(subject)),
  );
}
