import { html, type Markup } from '../../../shared/report/page/html.ts';

/** A button that posts its fields to one of the console's own routes. */
export function action(label: string, route: string, fields: Record<string, string> = {}): Markup {
  const inputs = Object.entries(fields).map(
    ([name, value]) => html`<input type="hidden" name="${name}" value="${value}">`,
  );
  return html`<form class="action" method="post" action="${route}">${inputs}<button>${label}</button></form>`;
}
