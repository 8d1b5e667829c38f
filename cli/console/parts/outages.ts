import { type Content, html } from '../../../shared/report/page/html.ts';
import { remark, table } from '../../../shared/report/page/parts.ts';
import * as words from '../../operator/words.ts';
import type { GridView } from '../feed.ts';
import { action } from './action.ts';

export function outagesTable({ outages }: GridView): Content {
  if (outages.length === 0) return remark('Nothing is out.');
  const rows = outages.map((outage) => [
    html`${words.outageNames(outage)} <small>${words.outageEffect(outage)}</small>`,
    html`${words.outagePeriod(outage)} <small>${outage.reason}</small>`,
    action('Clear', '/clear', { outageId: outage.outageId }),
  ]);
  return table([['What', 'When and why', ''], ...rows], 2);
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
