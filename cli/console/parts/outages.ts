import { type Content, html } from '../../../shared/report/page/html.ts';
import { remark, table } from '../../../shared/report/page/parts.ts';
import * as words from '../../operator/words.ts';
import type { GridView } from '../feed.ts';
import { action } from './action.ts';

export function outagesTable({ outages, knowsTies, nowMs, status }: GridView): Content {
  const unclearable = status.role === 'party' ? "the coordinator's" : 'in the seams';
  const rows = outages.map((outage) => [
    html`${words.outageNames(outage)} <small>${words.outageEffect(outage)}</small>`,
    words.outageState(outage, nowMs),
    html`${words.outagePeriod(outage)} <small>${outage.reason}</small>`,
    clearButton(outage) ?? html`<small>${unclearable}</small>`,
  ]);
  const isSure = knowsTies && status.unreachable === undefined;
  return [
    rows.length > 0
      ? table([['What', 'Now', 'When and why', ''], ...rows], 3)
      : remark(isSure ? 'Nothing is out.' : "Nothing of this party's own is out."),
    !isSure &&
      remark(`Only the coordinator knows which ties are out${knowsTies ? ', and it cannot be reached now' : ''}.`),
  ];
}

function clearButton(outage: words.ShownOutage): Content {
  const { outageId } = outage;
  const names = words.outageNames(outage);
  const question = `Clear the outage of ${names} (${words.outageEffect(outage)}, ${words.outagePeriod(outage)}), and plan again?`;
  return outageId === undefined ? undefined : action('Clear', '/clear', { outageId, names }, question);
}

export const OUTAGE_FORM = html`<form id="outage" method="post" action="/outage">
<label>Unit or line <input name="name" list="elements" required autocomplete="off"></label>
<label>From <small>or now</small><input name="from" type="datetime-local"></label>
<label>Until <small>or until cleared</small><input name="until" type="datetime-local"></label>
<label>Limit (MW) <small>for a derating</small><input name="limitMw" type="number" min="0" step="any"></label>
<label>Reason <input name="reason" maxlength="500"></label>
<button>Report outage</button>
<datalist id="elements"></datalist>
</form>`;
