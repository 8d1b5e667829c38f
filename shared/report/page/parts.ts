import { figure } from '../format.ts';
import { type Content, html, Markup } from './html.ts';
import { STYLE } from './style.ts';

const MOST_LISTED = 50;

/** The page holds no script and loads nothing, and its policy makes the browser keep it so. */
export function page(title: string, subtitle: string, body: Content): string {
  return html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
<link rel="icon" href="data:,">
<title>${title} · tieline</title>
<style>${new Markup(STYLE)}</style>
</head>
<body><main>
<header><h1>${title}</h1><p>${subtitle}</p></header>
${body}
</main></body>
</html>
`.text;
}

export function section(title: string, ...body: Content[]): Markup {
  return html`<section><h2>${title}</h2>${body}</section>\n`;
}

/** Side by side where there is room: `wide` panels two to a row, and `small` ones four. `full` ones stand alone. */
export function panels(size: 'full' | 'wide' | 'small', ...items: Content[]): Markup {
  return html`<div class="panels ${size}">${items}</div>`;
}

export function panel(caption: string, ...body: Content[]): Markup {
  return html`<figure><figcaption>${caption}</figcaption>${body}</figure>\n`;
}

export function remark(text: string): Markup {
  return html`<p class="remark">${text}</p>`;
}

export interface Tile {
  label: string;
  value: string;
  detail: string;
  tone?: 'good' | 'caution' | 'bad';
}

export function tiles(items: readonly Tile[]): Markup {
  const tile = ({ label, value, detail, tone }: Tile) =>
    html`<div class="${tone}"><dt>${label}</dt><dd class="value" style="--length:${String(value.length)}">${value}</dd><dd>${detail}</dd></div>\n`;
  return html`<dl class="tiles">${items.map(tile)}</dl>`;
}

/** The first row holds the headings. The first `textColumns` are set to the left, and the figures to the right. */
export function table([headings, ...rows]: readonly (readonly Content[])[], textColumns = 1): Markup {
  const kind = (cell: Content, column: number) =>
    column < textColumns && html` class="text${hasLongWord(cell) && ' long'}"`;
  const head = headings.map((cell, column) => html`<th scope="col"${kind(cell, column)}>${cell}</th>`);
  const body = rows.map(
    (row) => html`<tr>${row.map((cell, column) => html`<td${kind(cell, column)}>${cell}</td>`)}</tr>\n`,
  );
  return html`<div class="table"><table><thead><tr>${head}</tr></thead><tbody>${body}</tbody></table></div>`;
}

/** Only such a cell may be broken within a word, or a narrow screen would break every word. */
const hasLongWord = (cell: Content) => /[^\s-]{13}/.test(html`${cell}`.text.replace(/<[^>]*>/g, ' '));

/** A share from 0 to 1, drawn beside its figure in a table. */
export function bar(share: number, color: string): Markup {
  return html`<span class="bar"><i style="width:${figure(100 * share, 1)}%;background:${color}"></i></span>`;
}

/** Folded away until it is asked for. */
export function folded(title: string, ...body: Content[]): Markup {
  return html`<details><summary>${title}</summary>${body}</details>`;
}

/** A titled list, or nothing when it is empty. */
export function notices(title: string, lines: readonly string[]): Content {
  const unlisted = lines.length - MOST_LISTED;
  const listed = [...lines.slice(0, MOST_LISTED), ...(unlisted > 0 ? [`and ${figure(unlisted)} more`] : [])];
  return lines.length > 0 && html`<h3>${title}</h3><ul>${listed.map((line) => html`<li>${line}</li>\n`)}</ul>`;
}

export function legend(entries: readonly { label: string; color: string }[]): Markup {
  const items = entries.map(({ label, color }) => html`<li><i style="background:${color}"></i>${label}</li> `);
  return html`<ul class="legend">${items}</ul>`;
}
