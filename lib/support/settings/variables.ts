// Environment variables in the values of a config file.

const BRACED = /\$\{(\w+)(?::-([^}]*))?\}/;
/** How shells, Windows and template tools write one. In a password, `a$B` is none. */
const OTHER_FORMS = [
  /\$\{[^}]*\}+|\$\(\w+\)|\{\{ *[\w.]+ *\}\}/,
  /(?<![A-Za-z\d$])\$(?:env:\w+|[A-Z][A-Z\d_]{2,})(?!\w)/,
  /(?<![A-Za-z\d])%[A-Z][A-Z\d]*_\w+%|^%[A-Z]{3,}%$/,
];
const ANY_FORM = [BRACED, ...OTHER_FORMS].map(({ source }) => source).join('|');
const REFERENCE = new RegExp(String.raw`\$(?=\$\{|\$[A-Z][A-Z\d_]{2})(\$\{?)|${ANY_FORM}`, 'g');

/**
 * Fills in each `${NAME}` and `${NAME:-default}`. Any other way to write a variable is an error, since it would be
 * sent as typed. What it throws follows the name of a key.
 */
export function withVariables(text: string, env: NodeJS.ProcessEnv): string {
  return text.replace(REFERENCE, (found, escaped?: string, name?: string, fallback?: string) => {
    if (escaped) return escaped;
    if (name === undefined) {
      // The text may be a secret, so only what is surely a variable's name is repeated.
      const meant = /(\w+)\W*$/.exec(found)?.[1] ?? '';
      const shown = Object.hasOwn(env, meant) || /^[A-Z]+(_[A-Z]+)+$/.test(meant) ? meant : 'NAME';
      throw new Error(`has a variable that would not be filled in. Write \${${shown}}, or $$ for a plain $`);
    }
    const value = (Object.hasOwn(env, name) && env[name]) || fallback;
    if (value === undefined) throw new Error(`comes from the variable ${name}, which is not set`);
    return value;
  });
}
