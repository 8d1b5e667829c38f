import { figure } from '../../shared/report/format.ts';
import { readSource } from '../files/read.ts';
import { aboutFile, Desk, type DeskFlags } from './desk.ts';
import { listing } from './lines.ts';
import { timeFlag } from './time-flag.ts';
import { localTime, ZONE } from './words.ts';

type Flags = DeskFlags & { plan?: boolean };

const MOST_NAMED = 4;

export async function list(grid: string, flags: DeskFlags): Promise<void> {
  const desk = await Desk.open(flags);
  const answer = await desk.service.call('listForecasts', { grid });
  const rows = answer.forecasts.map(({ forecastId, received, from, until, data }) => [
    forecastId,
    localTime(received),
    localTime(from),
    until === null ? 'open' : localTime(until),
    namesIn(data),
  ]);
  const headings = ['forecast', `received (${ZONE.name})`, 'from', 'until', 'for'];
  desk.show(answer, listing(headings, rows, 'There are no forecasts.'));
}

export async function send(grid: string, path: string, flags: Flags & { from?: string }): Promise<void> {
  const query = { from: timeFlag('--from', flags.from) };
  const { bytes: file } = await readSource(path, 'forecast');
  const desk = await Desk.open(flags);
  const answer = await aboutFile(path, desk.service.call('putForecast', { grid }, { query, file }));
  const line = `Stored forecast ${answer.forecastId}, from ${localTime(answer.from)} ${ZONE.name}.`;
  await desk.showAndPlan(grid, answer, line, flags.plan);
}

export async function withdraw(grid: string, forecastId: string, flags: Flags): Promise<void> {
  const desk = await Desk.open(flags);
  const answer = await desk.service.call('withdrawForecast', { grid, forecastId });
  await desk.showAndPlan(grid, answer, `Withdrew forecast ${forecastId}.`, flags.plan);
}

function namesIn(sections: Record<string, unknown>): string {
  const names = Object.values(sections).flatMap((section) => Object.keys(section ?? {}));
  const more = names.length - MOST_NAMED;
  return names.slice(0, MOST_NAMED).join(', ') + (more > 0 ? ` and ${figure(more)} more` : '');
}
