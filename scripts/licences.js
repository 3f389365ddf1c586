// The notices that must ship with whatever the build copies out of a library.
import { readFileSync, readdirSync } from 'node:fs';

/** A few packages name their licence, and hold its text in their README or nowhere. */
function licenceOf(folder) {
  const { name, version, license } = JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'));
  const read = (pattern) => {
    const file = readdirSync(folder).find((entry) => pattern.test(entry));
    return file && readFileSync(`${folder}/${file}`, 'utf8');
  };
  const text = read(/^licen[cs]e/i) ?? /^#+ licen[cs].*/ims.exec(read(/^readme/i) ?? '')?.[0] ?? license;
  if (!text) throw new Error(`${name} is copied into the build, but has no licence to ship with it.`);
  return `${name} ${version}\n\n${text.trim()}\n`;
}

/** The text of a `licenses.txt`: `credit`, and the licence of each package that holds one of `paths`. */
export function licencesOf(credit, paths) {
  const folders = paths.flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []);
  return [credit, ...[...new Set(folders)].sort().map(licenceOf)].join(`\n${'-'.repeat(80)}\n`);
}
