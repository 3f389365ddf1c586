import type { Doubt } from './wildfire.js';

/** As alerts and the page say them. */
export const DOUBTS: Record<Doubt, string> = {
  larger: 'Its listed size is in doubt: satellites have seen far more burn.',
  smaller: 'Its listed size is in doubt: satellites have seen far less burn.',
  echo: 'Its newest listing is in doubt: it goes back to a far smaller size than satellites have seen.',
  containment: 'Its containment is in doubt: satellites have seen it spread since.',
};

/** The reason by which a correction takes a whole alert back. */
export const NO_WILDFIRE = 'It is listed as a prescribed burn, and not as a wildfire.';
