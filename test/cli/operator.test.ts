import { expect, test, vi } from 'vitest';
import { patchOf } from '../../cli/operator/desk.ts';
import { choicesOf, elementsNamed } from '../../cli/operator/elements.ts';
import { timeFlag } from '../../cli/operator/time-flag.ts';

const KNOWN = { generators: ['7', 'Coal'], lines: ['7', 'ns'] };

test('names are sorted into units and lines, and one that is both must say which', () => {
  expect(elementsNamed(['coal', 'ns', 'line:7'], KNOWN)).toEqual({ generators: ['Coal'], lines: ['ns', '7'] });
  expect(() => elementsNamed(['7'], KNOWN)).toThrow('"generator:7" or "line:7"');
  const offered = choicesOf(KNOWN).map(({ value }) => value);
  expect(elementsNamed(offered, KNOWN)).toEqual(KNOWN);
});

test('a time may count from now', () => {
  vi.setSystemTime('2030-01-15T06:00Z');
  const times = ['now', '+90m', '-1.5h', '2030-01-15T09:00+01:00'].map((text) => timeFlag('--from', text));
  vi.useRealTimers();
  expect(times.map((time) => time.slice(11, 16))).toEqual(['06:00', '07:30', '04:30', '08:00']);
  expect(() => timeFlag('--from', '3h')).toThrow('--from');
});

test('a patch holds only what is given or reset', () => {
  expect(patchOf({ until: undefined, reason: '' }, ['limit-mw'])).toEqual({ reason: '', limitMw: null });
  expect(() => patchOf({ limitMw: 0 }, ['limit-mw'])).toThrow('both given and reset');
});
