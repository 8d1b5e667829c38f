import { InputError } from '../../errors.ts';
import type { CaseExtras } from '../input-file.ts';
import { translateMatrices } from '../matpower/translate.ts';
import { listNames, type Warnings, within } from '../messages.ts';
import { matricesOf } from './matrices.ts';
import { parseRaw, type RawFile, type Section } from './records.ts';

const DEFAULTS_WARNING =
  'Where the units table says nothing, a unit has no ramp, start-up or shutdown limit, minimum times of 1 h and no ' +
  'start cost, and begins on at PG, free to stop. No reserve is held.';

/** What may move real power, and is left out. Other sections label the grid, or act on reactive power alone. */
const SKIPPED: Partial<Record<Section, string>> = {
  facts: 'FACTS devices',
  gne: 'GNE devices',
  inductionMachine: 'Induction machines',
};

/** Translates a PSS/E RAW file to the native format. Its costs come from the units table. */
export function translateRaw(fileName: string, text: string, extras: CaseExtras, warnings: Warnings): unknown {
  const matrices = within(fileName, () => matricesOf(modelled(parseRaw(text), warnings), warnings));
  if (extras.profile || extras.units) warnings.add(DEFAULTS_WARNING);
  return translateMatrices(fileName, matrices, extras, warnings, (unpriced) => {
    if (unpriced.length === 0) return;
    if (!extras.needsNoCosts) {
      throw new InputError(
        `${fileName}: a RAW file has no costs, and none is given for ${listNames(unpriced)}; ` +
          'give --units a table with the columns "unit" and "cost", in $/MWh',
      );
    }
    for (const name of unpriced)
      warnings.add('A RAW file has no costs, so these units cost nothing until they get one', name);
  });
}

function modelled(raw: RawFile, warnings: Warnings): RawFile {
  const [terminals] = raw.records.multiTerminal;
  if (terminals) throw new InputError(`line ${terminals[0].line}: multi-terminal DC lines are not modelled`);
  for (const [section, what] of Object.entries(SKIPPED)) {
    const [first] = raw.records[section as Section];
    if (first) warnings.add(`${what} are not modelled, and were left out, from line ${first[0].line} on.`);
  }
  return raw;
}
