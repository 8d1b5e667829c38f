import type { Browser } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { runExperiment } from '../../../shared/experiment/run.ts';
import { renderExperiment } from '../../../shared/report/experiment.ts';
import { renderReport } from '../../../shared/report/render.ts';
import { hasChromium, launchChromium } from '../../chromium.ts';
import { problem, scriptedSolver } from '../experiment/scripted.ts';
import { sample } from './sample.ts';

const NAMES = {
  cheap: '<b>"A"&amp;</b>',
  dear: '__proto__',
  line: '</title><em>12',
  west: 'Zürich Süd',
  east: `</svg><b>${'long'.repeat(30)}`,
};

describe.skipIf(!hasChromium)('in headless Chromium', () => {
  let browser: Browser;
  const pages = {};

  beforeAll(async () => {
    browser = await launchChromium();
    const { grid, solution } = await sample(NAMES);
    pages.schedule = renderReport(grid, solution, { name: NAMES.line });
    pages.experiment = renderExperiment(await runExperiment(problem, 5, scriptedSolver()));
  });
  afterAll(() => browser?.close());

  async function open(html, width) {
    const page = await browser.newPage({ viewport: { width, height: 800 }, offline: true });
    const complaints = [];
    page.on('request', (request) => complaints.push(request.url()));
    page.on('console', (message) => complaints.push(message.text()));
    await page.setContent(html);
    return { page, complaints };
  }

  test.each([
    ['schedule', 360, 8],
    ['schedule', 1200, 8],
    ['experiment', 360, 5],
  ])('the %s page, %i pixels wide, draws its charts legibly and asks for nothing', async (kind, width, charts) => {
    const { page, complaints } = await open(pages[kind], width);
    const scales = await page.$$eval('svg', (all) => all.map((svg) => svg.clientWidth / svg.viewBox.baseVal.width));
    expect(scales).toHaveLength(charts);
    expect(Math.min(...scales) * 12).toBeGreaterThan(8.5);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(width);
    expect(complaints).toEqual([]);
  });

  test('names from the case stay text', async () => {
    const { page } = await open(pages.schedule, 1200);
    expect(await page.locator('b, em, script').count()).toBe(0);
    const text = await page.textContent('main');
    for (const name of Object.values(NAMES)) expect(text).toContain(name);
  });

  test.each(['schedule', 'experiment'])('every labelled axis of the %s page has a unit', async (kind) => {
    const { page } = await open(pages[kind], 1200);
    const labels = await page.locator('[aria-label$="-axis label"]').allTextContents();
    expect(labels.length).toBeGreaterThan(6);
    for (const label of labels) expect(label).toMatch(/\(.+\)$/);
  });

  test('it prints on a few pages', async () => {
    const { page } = await open(pages.schedule, 1200);
    const sheets = (await page.pdf({ format: 'A4' })).toString('latin1').match(/\/Type \/Page\b/g);
    expect(sheets.length).toBeLessThanOrEqual(3);
  });
});
