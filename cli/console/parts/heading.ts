import { type Content, html } from '../../../shared/report/page/html.ts';
import * as words from '../../operator/words.ts';
import type { GridView } from '../feed.ts';

export function heading(grids: readonly string[], { status }: GridView): Content {
  const { name, role, party } = status;
  const schedule = status.schedule === 'on' ? 'planned every hour' : 'hourly planning is off';
  // A party's schedule and horizon are the coordinator's.
  const terms = role === 'party' ? [] : [schedule, `${status.options.horizon} h ahead`];
  return html`<h1>${party ?? name}${role && html` <small>${party === undefined ? role : 'party of the pool'}</small>`}</h1>
<p>${[`${words.localTime(status.now)} ${words.ZONE.name}`, ...terms].join(' · ')}</p>
${grids.length > 1 && links(grids, name)}`;
}

export function headingWithoutGrid(grids: readonly string[], gone?: string): Content {
  const others = grids.filter((name) => name !== gone);
  return html`<h1>${gone === undefined ? 'No grid yet' : `There is no grid “${gone}”`}</h1>
<p>${gone !== undefined && 'It was removed, or never stored. '}${others.length > 0 ? 'Choose another below, or store' : 'Store'} one with <code>tieline grid create</code>.</p>
${others.length > 0 && links(others)}`;
}

function links(grids: readonly string[], current?: string): Content {
  const link = (name: string) =>
    name === current
      ? html`<a aria-current="page">${name}</a> `
      : html`<a href="/?${String(new URLSearchParams({ grid: name }))}">${name}</a> `;
  return html`<nav aria-label="Grids">${grids.map(link)}</nav>`;
}
