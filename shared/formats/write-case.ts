import type { Case } from '../grid/case.ts';
import type { Scenario } from '../grid/scenarios.ts';
import { scenarioCases } from '../grid/stack.ts';
import { formatJson } from './json-write.ts';
import { writeParameters } from './ucjl/parameters.ts';
import { writeFields } from './ucjl/schema.ts';
import { SECTIONS } from './ucjl/sections.ts';

/**
 * The case in the native format, or a list with one for each scenario. The format has no key for the outage of a
 * thermal unit or a DC line, so those are not written. `edit` is given each document first.
 */
export function writeCase(grid: Case, edit?: (document: Map<string, unknown>) => void): string {
  const documents = scenarioCases(grid).map((one, s) => caseDocument(one, grid.scenarios?.[s]));
  if (edit) documents.forEach(edit);
  return formatJson(grid.scenarios ? documents : documents[0]);
}

function caseDocument(grid: Case, scenario?: Scenario): Map<string, unknown> {
  const document = new Map<string, unknown>([
    ['Parameters', writeParameters(grid, scenario)],
    ['Warnings', grid.warnings.length > 0 ? grid.warnings : undefined],
  ]);
  for (const [section, types] of SECTIONS) {
    const written = types.flatMap(({ schema, elementsIn }) =>
      elementsIn(grid).map((element) => {
        const keys = writeFields(schema.keys, schema.toFields(element, grid), grid);
        return [element.name, { Type: schema.type, ...keys }] as const;
      }),
    );
    if (written.length > 0 || !types[0].schema.rare) document.set(section, new Map(written));
  }
  return document;
}
