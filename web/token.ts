/** Kept in memory only, so it is gone with the tab. */
export const token = { current: '' };

/** A header holds bytes: these are the ones that a terminal would send. */
export const authorization = (): Record<string, string> =>
  token.current
    ? { authorization: `Bearer ${String.fromCharCode(...new TextEncoder().encode(token.current))}` }
    : {};
