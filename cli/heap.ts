import { setFlagsFromString } from 'node:v8';

/**
 * For a command whose rows pass through typed arrays. V8 counts those against a limit that it sets only a little
 * above a small heap, and would go over the whole heap after every batch. It holds for the whole process, so the
 * library leaves it to its caller.
 */
export const collectLessOften = (): void => setFlagsFromString('--heap-growing-percent=300');
