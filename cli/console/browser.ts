/** The console's script, which runs in the browser. It draws nothing itself: the console sends escaped HTML. */
import type { Live } from './page.ts';

const RETRY_MS = 2_000;
/** With no answer for this long, the page says that what it shows may be old. */
const SILENT_MS = 8_000;
const SAID_MS = 10_000;
/** A form is the user's again after this long, though its call goes on. */
const BLOCKED_MS = 5_000;

const element = (id: string) => document.getElementById(id) as HTMLElement;
const drawn = new Map<string, string>();
let grid = new URLSearchParams(location.search).get('grid') ?? undefined;
let shownSince: string | undefined;
let wake = () => {};
let saidTimer: number | undefined;

async function call<T>(route: string, init?: RequestInit): Promise<T> {
  const query = new URLSearchParams(grid === undefined ? {} : { grid });
  const response = await fetch(`${route}?${query}`, init).catch(() => {
    throw new Error('the console is not running');
  });
  if (!response.ok) throw new Error(await response.text());
  return response.json();
}

/** Leaves alone what has not changed, and keeps open what the user unfolded. */
function draw(id: string, markup: string): void {
  if (drawn.get(id) === markup) return;
  drawn.set(id, markup);
  const folds = () => [...element(id).querySelectorAll('details')];
  const wasOpen = folds().map(({ open }) => open);
  element(id).innerHTML = markup;
  for (const [index, fold] of folds().entries()) fold.open = wasOpen[index] ?? false;
}

function showContact(trouble?: string): void {
  const age = shownSince ? ` What is shown is from ${shownSince}.` : '';
  element('contact').textContent = trouble === undefined ? '' : `Not live: ${trouble}.${age}`;
  document.body.classList.toggle('lost', trouble !== undefined);
}

/** Gives the time to wait before the next. */
async function refresh(): Promise<number> {
  const silence = setTimeout(showContact, SILENT_MS, 'the service is slow to answer');
  try {
    const live = await call<Live>('/live');
    // A grid that is gone is still asked for, so that the page comes back with it, and never turns to another unasked.
    grid = live.grid ?? grid;
    document.body.toggleAttribute('data-grid', live.grid !== undefined);
    document.title = [live.title, 'tieline console'].filter(Boolean).join(' · ');
    for (const [id, markup] of Object.entries(live.parts)) draw(id, markup);
    shownSince = live.time;
    showContact();
    return live.pauseMs;
  } catch (error) {
    showContact((error as Error).message);
    return RETRY_MS;
  } finally {
    clearTimeout(silence);
  }
}

async function stayLive(): Promise<never> {
  for (;;) {
    const woken = new Promise<void>((resolve) => {
      wake = resolve;
    });
    // A page that nobody sees costs nothing.
    const pauseMs = document.hidden ? undefined : await refresh();
    const timer = pauseMs === undefined ? undefined : setTimeout(wake, pauseMs);
    await woken;
    clearTimeout(timer);
  }
}

/** A refusal or a warning stays until it is clicked, or the next action. */
function say(lines: string[], tone: '' | 'caution' | 'bad' = ''): void {
  clearTimeout(saidTimer);
  element('said').className = `alert ${tone}`;
  element('said').textContent = lines.join('\n');
  if (tone === '' && lines.length > 0) saidTimer = window.setTimeout(say, SAID_MS, []);
}

async function submit(form: HTMLFormElement): Promise<void> {
  const button = form.querySelector('button') as HTMLButtonElement;
  const fieldsNow = () => JSON.stringify(Object.fromEntries(new FormData(form)));
  const body = fieldsNow();
  const { question } = form.dataset;
  if (question !== undefined && !confirm(question)) return;
  button.disabled = true;
  say([`${button.textContent}: sending…`], 'caution');
  const slow = setTimeout(() => {
    button.disabled = false;
    const doubt = 'no answer yet, so it may not have been done. The console goes on trying, and a repeat does no harm.';
    say([`${button.textContent}: ${doubt}`], 'bad');
  }, BLOCKED_MS);
  try {
    const request = { method: 'POST', headers: { 'content-type': 'application/json' }, body };
    const { done, warnings = [] } = await call<{ done: string; warnings?: string[] }>(form.action, request);
    say([done, ...warnings], warnings.length > 0 ? 'caution' : '');
    // After a late answer the form may hold the next outage.
    if (fieldsNow() === body) form.reset();
  } catch (error) {
    say([(error as Error).message], 'bad');
  } finally {
    clearTimeout(slow);
    button.disabled = false;
    wake();
  }
}

async function offerElements(): Promise<void> {
  const choices = await call<{ value: string; kind: string }[]>('/elements');
  const options = document.createDocumentFragment();
  for (const { value, kind } of choices) options.append(Object.assign(new Option('', value), { label: kind }));
  element('elements').replaceChildren(options);
}

document.addEventListener('submit', (event) => {
  event.preventDefault();
  void submit(event.target as HTMLFormElement);
});
document.addEventListener('visibilitychange', () => wake());
element('said').addEventListener('click', () => say([]));
// Without the list a name can still be typed, and a lost service is reported by the next refresh.
document.querySelector('[list=elements]')?.addEventListener('focus', () => offerElements().catch(() => {}));
void stayLive();
