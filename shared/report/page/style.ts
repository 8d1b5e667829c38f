/** Okabe and Ito's palette, which stays distinct under the common kinds of colour blindness. */
export const COLORS = {
  blue: '#0072b2',
  orange: '#e69f00',
  green: '#009e73',
  sky: '#56b4e9',
  purple: '#cc79a7',
  vermilion: '#d55e00',
  ink: '#1a1f24',
  pale: '#e3e7eb',
} as const;

/** For things that have no colour of their own, such as regions. */
export const SERIES_COLORS = [COLORS.blue, COLORS.orange, COLORS.green, COLORS.vermilion, COLORS.sky, COLORS.ink];

export const STYLE = `
html { color-scheme: light; print-color-adjust: exact; -webkit-print-color-adjust: exact; }
body { margin: 0; background: #fff; color: ${COLORS.ink}; font: 15px/1.45 system-ui, sans-serif; overflow-wrap: anywhere; }
main { max-width: 1040px; margin: 0 auto; padding: 20px 14px 48px; }
h1 { margin: 0; font-size: 1.7em; }
h2 { margin: 1.6em 0 .6em; padding-top: .6em; border-top: 1px solid ${COLORS.pale}; font-size: 1.25em; }
h3 { margin: 1em 0 .3em; font-size: 1em; }
h2, h3, figcaption { break-after: avoid; }
header p, .remark, .tiles dt, .tiles dd { color: #4d5760; }
header p { margin: .2em 0 1em; }
ul { margin: 0; padding-left: 1.2em; }
.remark { margin: .4em 0; font-size: .9em; }
.tiles { display: grid; grid-template-columns: repeat(auto-fit, minmax(10em, 1fr)); gap: 10px; margin: 0; }
.tiles div { padding: 10px 12px; border-left: 4px solid #9aa4ad; background: #f4f6f8; container-type: inline-size; }
.tiles dd { margin: 0; font-size: .9em; }
.tiles .value { color: ${COLORS.ink}; font-size: min(1.35em, 140cqw / var(--length)); font-weight: 650; line-height: 1.9rem; }
.tiles .good { border-color: ${COLORS.green}; }
.tiles .caution { border-color: ${COLORS.orange}; background: #fdf5e3; }
.tiles .bad { border-color: ${COLORS.vermilion}; background: #fbeade; }
.panels { display: grid; gap: 18px 28px; align-items: start; margin-bottom: 14px; }
.full { grid-template-columns: minmax(0, 1fr); }
.wide { grid-template-columns: repeat(2, minmax(0, 1fr)); }
.small { grid-template-columns: repeat(4, minmax(0, 1fr)); gap: 10px 14px; }
figure { margin: 0; break-inside: avoid; }
figcaption { margin-bottom: .2em; font-weight: 600; }
.small figcaption { font-size: .9em; }
svg { display: block; width: 100%; height: auto; }
svg text, svg tspan { white-space: pre; }
.legend { display: flex; flex-wrap: wrap; gap: 0 14px; padding: 0; list-style: none; font-size: .87em; }
.legend i { display: inline-block; width: .85em; height: .85em; margin-right: .35em; vertical-align: -.08em; }
table { width: 100%; border-collapse: collapse; font-size: .9em; font-variant-numeric: tabular-nums; }
th, td { padding: 3px 0 3px 8px; border-bottom: 1px solid ${COLORS.pale}; text-align: right; vertical-align: baseline; overflow-wrap: normal; }
.table { overflow-x: auto; }
.text { text-align: left; }
.long { min-width: 5.5em; overflow-wrap: anywhere; }
th:first-child, td:first-child { padding-left: 0; }
.bar { display: inline-block; width: min(14vw, 12em); height: .8em; margin-left: .6em; background: ${COLORS.pale}; }
.bar i { display: block; height: 100%; }
small { margin-left: .4em; color: #4d5760; font-size: .92em; }
.bad-mark { color: #a84400; }
details { margin: .3em 0; }
summary { cursor: pointer; font-size: .9em; }
@media screen and (max-width: 720px) {
  .wide { grid-template-columns: minmax(0, 1fr); }
  .small { grid-template-columns: repeat(2, minmax(0, 1fr)); }
  small { display: block; margin: 0; }
}
@media print { body { font-size: 9.5pt; } main { padding: 0; } details::details-content { content-visibility: visible; } }
@page { margin: 14mm; }
`;
