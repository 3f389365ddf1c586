/** `schemas/incident.avsc`: what an agency listed for one incident at one time. */
export interface Incident {
  /** The same in every listing of it. */
  id: string;
  name: string | null;
  /** `WF` wildfire, `RX` prescribed burn, `CX` complex. */
  type: string;
  /** Its point of origin. */
  latitude: number;
  longitude: number;
  /** A postal code. */
  state: string | null;
  /** Milliseconds since 1970. */
  discovered_at: number;
  /** When the feed showed it so. */
  seen_at: number;
  acres: number | null;
  /** Percent. */
  containment: number | null;
  /** When the agency last edited the record. */
  modified_at?: number | null;
  /** The name of the complex under which it is managed. */
  complex?: string | null;
  /** As listed: `Human`, `Natural` or `Undetermined`. */
  cause?: string | null;
  /** Who owns the land at its origin, as listed: `Private`, `BLM`, `USFS` and so on. */
  landowner?: string | null;
  /** How many people are assigned to it. */
  personnel?: number | null;
  /** The registrar adds the rest. When `acres` took its present value. */
  sized_at?: number | null;
  /** Ids that were passed on as incidents of their own, and have just proved to be this one. */
  absorbed?: string[];
}
