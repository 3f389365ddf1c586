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
}
