import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { App } from 'aws-cdk-lib';
import { synthesizeStacks } from '../../../infra/stacks.ts';
import { DEPLOYMENTS, deploymentIn, flagsIn } from '../surface.ts';
import { DIST, save, tieline } from './tools.ts';

/** Each command below this one, by its words, with its flags. */
async function commandsUnder(words) {
  const { stdout: help } = await tieline(DIST, `${words} --help`);
  const names = [...(help.split(/^Commands:$/m)[1]?.split(/^\S/m)[0] ?? '').matchAll(/^ {2}(?!help )(\w[\w-]*)/gm)];
  const commands = words ? { [words]: flagsIn(help) } : {};
  for (const [, name] of names) Object.assign(commands, await commandsUnder(`${words} ${name}`.trim()));
  return commands;
}

/** The public members of a class or an interface in the package's declarations, with those that it inherits. */
function membersOf(name, declarations) {
  const [, parents = '', body] =
    new RegExp(`(?:class|interface) ${name}(?: extends (.+?))? \\{\\n([^]*?)^\\}`, 'm').exec(declarations) ?? [];
  if (body === undefined) return [];
  const own = [...body.matchAll(/^ {4}(?:readonly )?(?!constructor)(\w+)[?:(]/gm)].map(([, member]) => member);
  return [...parents.split(', ').flatMap((parent) => (parent ? membersOf(parent, declarations) : [])), ...own];
}

function constructsIn(names) {
  const folder = join(DIST, 'types/infra');
  const declarations = readdirSync(folder).map((file) => readFileSync(join(folder, file), 'utf8'));
  const of = (name) => membersOf(name, declarations.join('\n'));
  return Object.fromEntries(names.map((name) => [name, { properties: of(`${name}Props`), members: of(name) }]));
}

async function deploymentsIn(outdir) {
  const deployments = {};
  for (const [name, given] of Object.entries(DEPLOYMENTS)) {
    const [app, options] = [new App({ outdir }), new Set()];
    await synthesizeStacks(app, [{ context: (option) => options.add(option) && given[option] }]);
    deployments[name] = { options: [...options], ...(await deploymentIn(app.synth().stacks[0])) };
  }
  return deployments;
}

/** The commands, exports, routes and constructs, and what each kind of stack is made of. */
export async function captureSurface(folder, scratch) {
  const exportsOf = async (file) => Object.keys(await import(join(DIST, file)));
  const [cdk, deployments] = [await exportsOf('cdk.js'), await deploymentsIn(scratch)];
  const { routes, dataHolders } = deployments.whole;
  const offered = { commands: await commandsUnder(''), library: await exportsOf('index.js'), cdk };
  save(folder, 'surface.json', { ...offered, routes, dataHolders, constructs: constructsIn(cdk) });
  save(folder, 'deployments.json', deployments);
}
