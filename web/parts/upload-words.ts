// The service words its advice for the command line. Someone at the page has only the file to change.

const RENAME = 'rename the column in the file';

const REWORDINGS: [advice: RegExp, onPage: string][] = [
  [/ \(--[a-z-]+\)/g, ''],
  [/, split it, or use "emberline backfill"/, ' or split it'],
  [/The body is empty\..*/, 'The file is empty.'],
  [/^The body /, 'The file '],
  [/Settle it with --date-order .*?, or write/, 'Choose below, or write'],
  [/, or set --date-order/, ''],
  [/despite --date-order/, 'despite your choice'],
  [/; for local times, their zone, as in --column \S+?(?=\.?$|\.? )/, ', and give times in UTC'],
  [/Name the zone, as in --column .*?holds it/, 'Give the times in UTC, or add a column named timezone'],
  [/For another name, give(?: --column \w+=NAME)+/, `If it goes by another name, ${RENAME}`],
  [/give --column FIELD=NAME/, RENAME],
  [/"emberline remove" undoes the load/, 'whoever runs the service can undo the load'],
  [/"emberline remove" takes it out/, 'whoever runs the service can take it out'],
  [/undo the load with "emberline remove"/, 'have whoever runs the service undo the load'],
  [/: start with --token/, ', which whoever runs the service can set'],
];

const IS_FOR_A_SHELL = /(^|\s)--[a-z]|"emberline [a-z]/;

/** The message with advice that can be followed from the page. Other advice for a shell is left out, but never the cause. */
export const forThePage = (message: string): string =>
  REWORDINGS.reduce((text, [advice, onPage]) => text.replace(advice, onPage), message)
    .split(/(?<=\.) (?=[A-Z])/)
    .filter((sentence, index) => index === 0 || !IS_FOR_A_SHELL.test(sentence))
    .join(' ');
