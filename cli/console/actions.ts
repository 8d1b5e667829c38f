import { Hono, type HonoRequest } from 'hono';
import * as z from 'zod';
import type { Replan } from '../../shared/api/answers.ts';
import { InputError } from '../../shared/errors.ts';
import { quote } from '../../shared/formats/messages.ts';
import { formatTime } from '../../shared/operations/time.ts';
import { elementsNamed } from '../operator/elements.ts';
import { planningWords } from '../operator/words.ts';
import type { Service } from '../remote/service.ts';
import { told } from './messages.ts';

/** A form sends an empty field as empty text. */
const field = z
  .string()
  .optional()
  .transform((text) => text?.trim() || undefined);

const OUTAGE = z.object({ name: z.string(), from: field, until: field, limitMw: field, reason: field });

export function gridOf(request: HonoRequest): { grid: string } {
  const grid = request.query('grid');
  if (grid === undefined) throw new InputError('no grid is named');
  return { grid };
}

async function fieldsOf<Schema extends z.ZodType>(request: HonoRequest, schema: Schema): Promise<z.infer<Schema>> {
  const { success, data } = schema.safeParse(await request.json().catch(() => undefined));
  if (!success) throw new InputError("this is not one of the console's forms");
  return data;
}

/** A form's time has no zone. It is read in this machine's, as every time on the page is shown. */
function formTime(text: string | undefined): string | undefined {
  if (text === undefined) return undefined;
  const timeMs = /^\d{4}-\d\d-\d\dT[\d:]+$/.test(text) ? Date.parse(text) : Number.NaN;
  if (Number.isNaN(timeMs)) throw new InputError(`there is no such time as ${quote(text)}`);
  return formatTime(timeMs);
}

function formNumber(text: string | undefined): number | undefined {
  if (text !== undefined && !Number.isFinite(Number(text))) throw new InputError(`${quote(text)} is not a number`);
  return text === undefined ? undefined : Number(text);
}

function doneWith(answer: Replan & { warnings?: string[] }, change = '') {
  return { done: `${change}${planningWords(answer)}.`, warnings: answer.warnings?.map((warning) => told(warning)) };
}

/** All that the page can change. The console signs no other request for it. */
export function actions(service: Service): Hono {
  return new Hono()
    .post('/plan', async ({ req, json }) => {
      return json(doneWith(await service.call('planNow', gridOf(req))));
    })
    .post('/outage', async ({ req, json }) => {
      const { name, from, until, limitMw, reason } = await fieldsOf(req, OUTAGE);
      const elements = elementsNamed([name], await service.call('listElements', gridOf(req)));
      const outage = {
        ...elements,
        from: formTime(from),
        until: formTime(until),
        limitMw: formNumber(limitMw),
        reason,
      };
      return json(doneWith(await service.call('postOutage', gridOf(req), { json: outage }), `Reported ${name}. `));
    })
    .post('/clear', async ({ req, json }) => {
      const { outageId, names = 'it' } = await fieldsOf(req, z.object({ outageId: z.string(), names: field }));
      const answer = await service.call('clearOutage', { ...gridOf(req), outageId }).catch((error) => {
        throw error.status === 404
          ? new InputError(`The outage of ${names} is gone already.`, { cause: error })
          : error;
      });
      return json(doneWith(answer, `Cleared the outage of ${names}. `));
    })
    .post('/settle', async ({ req, json }) => {
      await service.call('settleRun', await fieldsOf(req, z.object({ runId: z.string() })));
      return json({
        done: 'The run will end as soon as it has a schedule, and keep the plan in force if that is better.',
      });
    });
}
