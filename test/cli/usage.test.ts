import { chmodSync, lstatSync, statSync, symlinkSync } from 'node:fs';
import { expect, test } from 'vitest';
import { buildProgram } from '../../cli/program.ts';
import { version } from '../../package.json';
import { bundled, twoBuses } from './workspace.ts';

const { workspace } = bundled();

test.each([
  ['solve missing.json', /missing\.json: cannot be read: there is no such file/],
  ['solve case.json --aws-profile desk', /needs --endpoint/],
  ['solve .', /has no buses.csv of PyPSA/],
  ['solve cut.json', /cut\.json: /],
  ['solve case.json --regions 0', /--regions.*whole number/],
  ['solve case.json --regions 1000000000', /Cannot make 1000000000 regions.* from 1 to 2, the number of buses/],
  ['solve case.json --workers 1000000000', /--workers.*too large/],
  ['solve case.json --regions half.json', /half\.json: .*"b"/],
  ['solve case.json --gap 1%', /--gap.*must be a number/],
  ['solve case.json --time-limit -1', /--time-limit.*-1/],
  ['solve case.json --mode fast', /async, sync, central/],
  ['solve case.json --regoins 2', /Did you mean --regions/],
  ['solve case.json --outage chaep', /chaep.*cheap/],
  ['solve case.json --report nowhere/r.html', /nowhere\/r\.html: cannot be written: the folder nowhere does not exist/],
  ['solve case.json --report ./r.json', /--report would overwrite the file of --out/],
  ['solve case.json --report link.json', /would overwrite the input case\.json/],
  ['solve case.json --csv case.json', /case\.json: cannot be written/],
  ['solve case.json --regions flows.csv --csv .', /--csv would overwrite the input flows\.csv/],
  ['solve case.json --trace case.json', /--trace would overwrite the input case\.json/],
  ['simulate case.json --hours 2 --outage cheap', /NAME@HOUR/],
  ['convert r.json', /--out would overwrite the input r\.json/],
])('%s exits 2 before it solves, and changes no file', async (line, message) => {
  const { tieline, write, read, list, path } = workspace();
  write('r.json', 'old');
  write('cut.json', read('case.json').slice(0, 100));
  write('flows.csv', { all: ['a', 'b'] });
  write('half.json', { north: ['a'] });
  symlinkSync('case.json', path('link.json'));
  const before = list();
  const { status, stdout, stderr } = await tieline(`${line} --out r.json`);
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/residual|\n +at /);
  expect([status, stdout, read('r.json'), list()]).toEqual([2, '', 'old', before]);
});

test('an output keeps the link that leads to it, and its permissions', async () => {
  const { tieline, write, json, path } = workspace();
  write('private.json', 'old');
  chmodSync(path('private.json'), 0o600);
  symlinkSync('private.json', path('link.json'));
  await tieline('example --out link.json');
  expect(json('private.json')).toEqual(json('example.json'));
  expect(lstatSync(path('link.json')).isSymbolicLink()).toBe(true);
  expect(statSync(path('private.json')).mode & 0o777).toBe(0o600);
});

test('partition prints sizes and tie lines, and a name cannot steer the terminal', async () => {
  const { tieline, write, json } = workspace();
  const grid = twoBuses();
  write('case.json', { ...grid, 'Transmission lines': { 'tie\u001b[2J': grid['Transmission lines'].tie } });
  const { stdout } = await tieline('partition case.json --regions 2 --out regions.json');
  expect(Object.values(json('regions.json')).sort()).toEqual([['a'], ['b']]);
  expect(stdout).toContain('2 regions, 1 tie line\n  tie\\u001b[2J: a (');
});

test('convert turns a MATPOWER file and its load profile into a native case', async () => {
  const { tieline, write, json } = workspace();
  write(
    'grid.m',
    `function mpc = grid
mpc.version = '2';
mpc.baseMVA = 100;
mpc.bus = [1 3 0 0 0 0 1 1 0 230 1 1.1 0.9; 2 1 80 0 0 0 2 1 0 230 1 1.1 0.9];
mpc.gen = [1 0 0 0 0 1 100 1 200 0];
mpc.branch = [1 2 0 0.1 0 0 0 0 0 0 1 -360 360];
mpc.gencost = [2 0 0 2 10 0];`,
  );
  write('loads.csv', 'hour,load\n1,40\n2,60\n');
  expect((await tieline('convert grid.m --profile loads.csv --out native.json')).status).toBe(0);
  expect(Object.values(json('native.json').Buses)[1]['Load (MW)']).toEqual([40, 60]);
});

test('--version and --help succeed, and no command at all is a usage error', async () => {
  const { tieline } = workspace();
  expect(await tieline('--version')).toMatchObject({ status: 0, stdout: `${version}\n` });
  expect(await tieline('solve --help')).toMatchObject({ status: 0, stdout: expect.stringContaining('--warm-start') });
  expect(await tieline('')).toMatchObject({ status: 2, stderr: expect.stringContaining('Usage: tieline') });
});

/** A command with verbs is tested by each of them. */
const commands = buildProgram().commands.flatMap((command) =>
  command.commands.length > 0
    ? command.commands.map((verb) => [`${command.name()} ${verb.name()}`, verb])
    : [[command.name(), command]],
);

test.each(commands)('the help of %s has an example that uses only its own flags', (name, command) => {
  let help = '';
  command.configureOutput({ writeOut: (text) => (help += text) }).outputHelp();
  const examples = help.split(/\nExamples?:\n/)[1];
  expect(examples).toMatch(new RegExp(`^  tieline ${name}\\b`, 'm'));
  expect(command.options.map((option) => option.long)).toEqual(
    expect.arrayContaining(examples.match(/--[a-z-]+/g) ?? []),
  );
});
