import type { Case } from '../grid/case.ts';
import { formatJson } from './json-write.ts';
import { writeParameters } from './ucjl/parameters.ts';
import { writeFields } from './ucjl/schema.ts';
import { SECTIONS } from './ucjl/sections.ts';

/** The case in the native format. It has no key for the outage of a thermal unit or a DC line, so those are not written. */
export function writeCase(grid: Case): string {
  const document = new Map<string, unknown>([
    ['Parameters', writeParameters(grid)],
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
  return formatJson(document);
}
