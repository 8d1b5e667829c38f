import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { startStack } from '../../stack/stack.ts';
import { synthesize } from '../../stack/template.ts';
import { quiet, User } from '../../stack/user.ts';
import { at, INPUTS, KEYED_DERATING, keyedStudy, LAST_HOUR, LATER_INPUTS, time, WIDE_CASE } from '../pinned.ts';
import { dump } from '../stored-data.ts';
import { save, saveAnswers } from './tools.ts';

const { settings } = LATER_INPUTS;
const input = (name) => readFileSync(join(INPUTS, name));

/** Studies, hourly plans, forecasts and outages. Returns the ids of the runs that it made. */
async function operate(stack, user, regions) {
  const ended = async (started) => (await user.ended((await started).runId)).runId;
  const tick = async (hour) => {
    stack.setClock(at(hour) + 1000);
    await stack.scheduler.tick();
    await quiet(stack);
    return (await user.ok('GET', '/grids/north')).planRunId;
  };

  stack.setClock(at(0));
  await user.upload('north', input(WIDE_CASE), regions, `start=${time(0)}`);
  await user.ok('PUT', '/grids/north/options', { horizon: 4, gap: 0.05, timeLimitSeconds: 120, seed: 7, ...settings });
  const form = new FormData();
  for (const [part, name] of Object.entries({ case: 'grid.m', profile: 'loads.csv', units: 'units.csv' })) {
    form.set(part, new Blob([input(name)]), name);
  }
  await user.upload('south', form);
  await user.ok('PUT', '/grids/south/options', { regions: 'areas', horizon: 2, gap: 0.05, ...settings });
  await user.ok('PUT', '/grids/south/forecast', { Buses: { 2: { 'Load (MW)': 90 } } });

  const runs = {};
  runs.study = await ended(user.ok(...keyedStudy(settings)));
  runs.matpower = await ended(user.ok('POST', '/grids/south/runs', { regions: 'areas', gap: 0.05, ...settings }));
  runs.cancelled = await user.start('north', { slowHalfSeconds: 2 });
  await user.ok('DELETE', `/runs/${runs.cancelled}`);
  const impossible = JSON.parse(input(WIDE_CASE));
  impossible.Reserves.spin['Amount (MW)'] = 1000;
  await user.upload('removed', impossible);
  runs.infeasible = await ended(user.ok('POST', '/grids/removed/runs', { mode: 'central' }));
  await user.ok('DELETE', '/grids/removed');

  runs.firstHour = await tick(0);
  await user.ok('PUT', '/grids/north/forecast', {
    from: time(1),
    Buses: { b1: { 'Load (MW)': [3, 4, 5, 6, 7, 8, 9] } },
    Generators: { wind: { 'Maximum power (MW)': 2 } },
    'Storage units': { battery: { 'Initial level (MWh)': 12 } },
  });
  runs.secondHour = await tick(1);
  stack.setClock(at(LAST_HOUR));
  runs.lineOutage = await ended(user.ok('POST', '/grids/north/outages', { lines: ['l9'] }));
  runs.plan = await ended(user.ok('POST', '/grids/north/outages', { generators: ['middle'], until: time(4) }));
  // No plan has used this one yet.
  await user.ok('PUT', '/grids/north/forecast', { from: time(4), Buses: { b3: { 'Load (MW)': 11 } } });
  await quiet(stack);
  return runs;
}

/** A grid with a derating, an edited outage, a forecast in CSV and a renamed unit. */
async function amend(user) {
  const ended = async (...call) => (await user.ended((await user.ok(...call)).runId)).runId;
  await user.upload('west', input(WIDE_CASE), undefined, `start=${time(0)}&schedule=off`);
  await user.ok('PUT', '/grids/west/options', { horizon: 2, gap: 0.05, searchGap: 0.1, jitterSeconds: 0.001 });
  const table = 'hour,b2,inflow:battery,dcmax:cable,upper:corridor\n0,50,2,4,65\n1,55,2,4,65\n2,60,2,4,65\n';
  await user.ok('PUT', '/grids/west/forecast', table, { 'content-type': 'text/csv' });
  const runs = { requested: await ended('POST', '/grids/west/plan'), derating: await ended(...KEYED_DERATING) };
  const { outageId, runId } = await user.ok('POST', '/grids/west/outages', { generators: ['middle'] });
  await user.ended(runId);
  const edit = { generators: ['middle', 'peaker'], until: time(3) };
  runs.shedding = await ended('PATCH', `/grids/west/outages/${outageId}`, edit);
  const renamed = encodeURIComponent(JSON.stringify({ base: 'harbour' }));
  await user.ok('PUT', `/grids/west/case?renamed=${renamed}`, String(input(WIDE_CASE)).replace('"base"', '"harbour"'));
  return runs;
}

/** A deployment's whole catalog and bucket, and what its API said of them. */
export async function captureService(folder, scratch) {
  const stack = await startStack(await synthesize(scratch));
  try {
    const user = new User(stack.url);
    const runs = {
      ...(await operate(stack, user, readFileSync(join(folder, 'regions.json')))),
      ...(await amend(user)),
    };
    await quiet(stack);
    const parts = ['', '/outages', '/forecast', '/plan', '/plans'];
    await saveAnswers(folder, user, [
      ...['', '/south', '/south/outages', '/west/elements', '/west/runs'].map((path) => `/grids${path}`),
      ...['north', 'west'].flatMap((grid) => parts.map((part) => `/grids/${grid}${part}`)),
      ...Object.values(runs).map((runId) => `/runs/${runId}`),
      ...[runs.matpower, runs.plan].flatMap((runId) => [`/runs/${runId}/result`, `/runs/${runId}/case`]),
      `/runs/${runs.derating}/plan`,
    ]);
    await dump(stack, folder);
    save(folder, 'runs.json', runs);
  } finally {
    await stack.stop();
  }
}
