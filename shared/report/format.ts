/** Numbers as people read them, the same in the terminal and in the report. */

/** Grouped by hand: loading the locale data costs a short run a few per cent of its time. */
export function figure(value: number, decimals = 0): string {
  const [whole = '', fraction] = Math.abs(value).toFixed(decimals).split('.');
  const sign = value < 0 && /[1-9]/.test(whole + (fraction ?? '')) ? '-' : '';
  return sign + whole.replace(/\B(?=(\d{3})+$)/g, ',') + (fraction ? `.${fraction}` : '');
}

/** MW or MWh. A small one keeps its digits, so that it never reads as nothing, unless it is a solver's noise. */
export function amount(value: number): string {
  return figure(value, Math.abs(value) >= 0.001 && Math.abs(value) < 0.1 ? 3 : 1);
}

/** From the least to the most, or the one value that they all have. */
export function span(values: readonly number[], decimals = 1): string {
  const ends = [Math.min(...values), Math.max(...values)].map((value) => figure(value, decimals));
  return [...new Set(ends)].join(' to ');
}

export function dollars(value: number): string {
  return figure(value, 2).replace(/^-?/, '$&$$');
}

export function percent(fraction: number, decimals = 3): string {
  return `${figure(100 * fraction, decimals)}%`;
}

export function duration(seconds: number): string {
  return `${figure(seconds, seconds < 10 ? 2 : 1)} s`;
}

export function counted(count: number, one: string, many = `${one}s`): string {
  return `${figure(count)} ${count === 1 ? one : many}`;
}
