// Every number that decides which wildfire owns some heat, how large it is, and whether it still burns.
import { MS_PER_DAY, MS_PER_HOUR } from '../../support/time.js';

/** An origin is reported roughly, GOES's pixels are coarse, and embers fly: heat this far off can be the same fire. */
export const REACH_KM = 5;

/** A smaller listing is a call: it may be a first guess, a second report of another fire, or a spot from it. */
export const CALL_ACRES = 100;

/** A call must be this much nearer to new ground than its neighbour is. One patch. */
export const HANDICAP_KM = 2;

/** Heat under this many cells, 2 km², is not the body of a large fire. Unlisted, it gathers no heat around it. */
export const SLIGHT_CELLS = 14;

/** About 3,500 acres. Past this size there is nothing left to predict, and unlisted history gets a record. */
export const PLAINLY_LARGE_CELLS = 100;

/** Satellites can see a remote fire this long before anyone discovers it. */
export const UNDISCOVERED_MS = MS_PER_DAY;

/** A wildfire without heat for this long is quiet. While it finds new ground more often, no listing puts it out. */
export const QUIET_MS = 48 * MS_PER_HOUR;

/** Unlisted heat is out after this long without a detection, as a tracked fire is. */
export const COLD_MS = 5 * MS_PER_DAY;

/** No wildfire starts new ground later than this after its discovery, whenever its record was last touched. */
export const LONGEST_MS = 150 * MS_PER_DAY;

/** Heat can take this long to arrive, so a listing this much later than the last heat may still be older news. */
export const LATE_MS = 3 * MS_PER_HOUR;

/** The estimate replaces a listed size once new ground has made the fire this many times as large. */
export const AHEAD = 3;

/** One pixel is 35 acres or more, whatever burns in it, so less new ground than this says nothing. */
export const LEAST_GROWTH_ACRES = 300;

/** From fewer polar pixels an estimate is rough, and replaces a listed size only once it has gained this much. */
export const ROUGH = { pixels: 25, acres: 2500 };

/** A young wildfire's listed size is in doubt from here on, if satellites have seen less than this share of it. */
export const DOUBTED = { acres: 20_000, share: 0.05, youngMs: 3 * MS_PER_DAY };
