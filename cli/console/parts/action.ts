import { html, type Markup } from '../../../shared/report/page/html.ts';

/** A button that posts its fields to one of the console's own routes, once the user has agreed to its `question`. */
export function action(label: string, route: string, fields: Record<string, string> = {}, question?: string): Markup {
  const inputs = Object.entries(fields).map(
    ([name, value]) => html`<input type="hidden" name="${name}" value="${value}">`,
  );
  const asks = question !== undefined && html` data-question="${question}"`;
  return html`<form class="action" method="post" action="${route}"${asks}>${inputs}<button>${label}</button></form>`;
}
