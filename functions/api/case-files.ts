import { InputError } from '../../shared/errors.ts';
import { quote } from '../../shared/formats/messages.ts';
import { NameIndex } from '../../shared/formats/names.ts';
import type { CaseFiles } from '../role.ts';

const PARTS = ['case', 'profile', 'units'] as const;

type Upload = { path: { grid: string }; contentType: string; body: Uint8Array };

/** The body is the case file; or a form, in which a MATPOWER case comes with its tables. */
export async function caseFilesOf({ path, contentType, body }: Upload): Promise<CaseFiles> {
  if (!/^multipart\/form-data/i.test(contentType)) return { case: { name: path.grid, bytes: body } };

  const form = await new Response(Buffer.from(body), { headers: { 'content-type': contentType } })
    .formData()
    .catch(() => Promise.reject(new InputError('the body is not the multipart form that its Content-Type announces')));
  const known = new NameIndex('form part', PARTS);
  const files: Partial<CaseFiles> = {};
  for (const [given, value] of form) {
    const part = PARTS[known.indexOf(given)];
    if (files[part]) throw new InputError(`the form has two parts ${quote(part)}`);
    const name = typeof value === 'string' ? part : value.name || part;
    files[part] = { name, bytes: new Uint8Array(await new Blob([value]).arrayBuffer()) };
  }
  if (!files.case) throw new InputError('the form has no part "case"');
  return { ...files, case: files.case };
}
