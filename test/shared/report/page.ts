import { parseHTML } from 'linkedom';
import { renderReport } from '../../../shared/report/render.ts';

export const pageOf = ({ grid, solution }, occasion) => parseHTML(renderReport(grid, solution, occasion)).document;
export const texts = (page, selector) => [...page.querySelectorAll(selector)].map((element) => element.textContent);

/** The rows of every table in a section. */
export function rows(page, heading) {
  const section = [...page.querySelectorAll('section')].find(({ textContent }) => textContent.startsWith(heading));
  return [...section.querySelectorAll('tbody tr')].map((row) => texts(row, 'td'));
}
