// Prints the licences of the crates and npm packages that go into the programs, each text once.
import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

const NOTICE = /^(licen[cs]e|copying|copyright|notice|unlicense)/i;
/** The rest of package.json only builds and checks. */
const IN_THE_PAGES = ['@lucide/svelte', '@tauri-apps/api', 'bits-ui', 'svelte'];

const cargo = (command) =>
  execFileSync('cargo', [...command.split(' '), '--locked'], { encoding: 'utf8', maxBuffer: 2 ** 28 });

function crates() {
  const tree = cargo('tree --workspace --edges normal,no-proc-macro --prefix none');
  const linked = new Set(tree.split('\n').map((line) => line.split(' ', 2).join(' ')));
  const { packages } = JSON.parse(cargo('metadata --format-version 1 --filter-platform host-tuple'));
  return packages
    .filter(({ name, version, source }) => source && linked.has(`${name} v${version}`))
    .map((crate) => ({ ...crate, folder: dirname(crate.manifest_path) }));
}

function npmPackages() {
  const [names, found] = [new Set(IN_THE_PAGES), []];
  for (const name of names) {
    const folder = join('node_modules', name);
    if (!existsSync(folder)) continue;
    const manifest = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
    for (const dependency of Object.keys(manifest.dependencies ?? {})) names.add(dependency);
    found.push({ ...manifest, folder });
  }
  return found;
}

const usersOfText = new Map();
for (const { name, version, license, folder } of [...crates(), ...npmPackages()]) {
  const texts = readdirSync(folder, { withFileTypes: true })
    .filter((file) => file.isFile() && NOTICE.test(file.name))
    .map((file) => readFileSync(join(folder, file.name), 'utf8').trim());
  for (const text of texts.length > 0 ? texts : ['These name their licence, and come without its text.']) {
    usersOfText.set(text, [...(usersOfText.get(text) ?? []), `${name} ${version} (${license})`]);
  }
}
for (const [text, users] of usersOfText) console.log(`${'='.repeat(80)}\n${users.join('\n')}\n\n${text}\n`);
