import type { DateDay, Dictionary, Float64, Int32, Table, Utf8 } from 'apache-arrow';
import type { Receipt } from '../../lib/runtime/stage.js';
import type { Log } from '../../lib/support/log.js';
import type { Values } from '../../lib/support/settings/setting.js';
import type { Coverage, Removal, Total, Unusual } from '../../services/api/answers/totals.js';
import type { FireDetail, FireList } from '../../services/api/answers/fires.js';
import type { IncidentList } from '../../services/api/answers/incidents.js';
import type { WildfireDetail, WildfireList } from '../../services/api/answers/wildfires.js';
import type { LoggedAlert } from '../../services/notifier/alert-log.js';
import type { Pruned } from '../prune.js';
import type { librarySettings } from '../settings.js';

/** Any setting of the command line, in camelCase. No variable or config file is read. */
export interface Options extends Partial<Values<typeof librarySettings>> {
  /** Leaves the data folder free for others to write to. */
  readOnly?: boolean;
  /** Hears what the command line would print. Without it, nothing is printed. */
  log?: Log;
}

/** A file, folder or glob in any format that `backfill` reads, or an Arrow table with the same columns. */
export type Input = string | Table;

export interface LoadOptions extends Pick<Options, 'dateOrder' | 'column'> {
  /** A file of official incidents, as for `--listings`. */
  listings?: string;
  /** Leaves the fires to a later load of the same rows. */
  only?: 'totals';
}

export interface LoadReceipt extends Receipt {
  /** Absent when there are none. */
  warnings?: string[];
}

export interface RemoveOptions extends Pick<Options, 'dateOrder' | 'column'> {
  /** Gives the same counts, and changes nothing. */
  dryRun?: boolean;
}

export interface RemoveReceipt extends Removal {
  /** Absent when there are none. */
  warnings?: string[];
}

export interface Place {
  /** A postal code or name. */
  state?: string;
  /** A GEOID or name. */
  county?: string;
}

/** UTC days such as `2026-07-06`, both included. */
export interface Period {
  from?: string;
  to?: string;
}

export interface TotalsQuery extends Place, Period {
  /** Names with commas between, or `all`. By default, every one but GOES. */
  satellite?: string;
  by?: 'county' | 'month' | 'day' | 'satellite';
  /** `suspect`, `static`, or both with a comma between. */
  exclude?: string;
}

export interface DetectionsQuery extends Place, Period, Pick<TotalsQuery, 'satellite' | 'exclude'> {
  /** A fire's id. */
  fire?: string;
}

export interface CoverageQuery extends Place, Period, Pick<TotalsQuery, 'satellite'> {}

export interface UnusualQuery extends Place, Pick<TotalsQuery, 'satellite' | 'exclude'> {
  /** Such as `2026-07`. By default, the newest stored. */
  month?: string;
}

export interface Search extends Place, Period {
  /** `west,south,east,north` */
  bbox?: string;
  /** `latitude,longitude` */
  near?: string;
  within_km?: number;
  limit?: number;
  offset?: number;
}

export interface WildfiresQuery extends Search {
  /** Adds where each may reach in a day. */
  outlook?: boolean;
  /** Part of the name, or of a former one. */
  name?: string;
  /** `wildfire`, `prescribed` or `unlisted`, with commas between. */
  kind?: string;
  /** `burning`, `quiet` or `out`, with commas between. */
  status?: string;
  min_acres?: number;
  max_acres?: number;
  sort?: 'concern' | 'size' | 'growth' | 'newest' | 'probability' | 'distance';
  geometry?: 'outline' | 'point';
}

export interface FiresQuery extends Search {
  min_pixels?: number;
  min_probability?: number;
  sort?: 'probability' | 'size' | 'acres' | 'newest' | 'distance';
  geometry?: 'outline' | 'point';
}

export interface IncidentsQuery extends Search {
  /** Part of the name. */
  name?: string;
  /** `WF`, `CX` or `RX`, with commas between. */
  type?: string;
  min_acres?: number;
  /** Only those that satellites have seen, or only the others. */
  heat?: boolean;
  sort?: 'size' | 'newest' | 'distance';
}

export interface AlertsQuery extends Place {
  kind?: string;
  wildfire_id?: string;
  fire_id?: string;
  /** A sequence number. */
  before?: number;
  /** A sequence number. With it, the oldest come first. */
  after?: number;
  limit?: number;
}

export type DetectionsTable = Table<{
  latitude: Float64;
  longitude: Float64;
  brightness: Float64;
  acq_date: DateDay;
  acq_time: Utf8;
  satellite: Dictionary<Utf8>;
  confidence: Dictionary<Utf8>;
  version: Dictionary<Utf8>;
  frp: Float64;
  daynight: Dictionary<Utf8>;
  type: Int32;
  geoid: Utf8;
}>;

export interface Emberline {
  /** Where it listens, if it was given a `port`. */
  readonly url?: string;
  /** Resolves once the rows are durable. Loading the same rows again changes nothing. */
  load(inputs: Input | readonly Input[], options?: LoadOptions): Promise<LoadReceipt>;
  /** Takes the rows of these inputs out again, as `emberline remove`. */
  remove(inputs: Input | readonly Input[], options?: RemoveOptions): Promise<RemoveReceipt>;
  /** Drops the rows and fires of the days before this one, and keeps their totals. */
  prune(options: { before: string }): Promise<Pruned>;
  /** As `GET /v1/coverage`: any other day is a gap, not a zero. */
  coverage(query?: CoverageQuery): Promise<Coverage>;
  /** As `GET /v1/unusual`. */
  unusual(query?: UnusualQuery): Promise<Unusual>;
  /** As `GET /v1/counties`. */
  totals(query?: TotalsQuery): Promise<Total[]>;
  /** The rows behind the totals, as `GET /v1/detections`. */
  detections(query?: DetectionsQuery): Promise<DetectionsTable>;
  /** As `GET /v1/wildfires`: GeoJSON of those that burned on the given days, or else of those that are not out. */
  wildfires(query?: WildfiresQuery): Promise<WildfireList>;
  /** One wildfire with its history and outlook, by any id that has led to it. */
  wildfire(id: string): Promise<WildfireDetail>;
  /** As `GET /v1/fires`: GeoJSON of those detected on the given days, or else in the last five that have any. */
  fires(query?: FiresQuery): Promise<FireList>;
  /** One fire with its timeline, also by the id of one that has merged into it. */
  fire(id: string): Promise<FireDetail>;
  /** As `GET /v1/incidents`. */
  incidents(query?: IncidentsQuery): Promise<IncidentList>;
  /** As `GET /v1/alerts`: newest first. */
  alerts(query?: AlertsQuery): Promise<LoggedAlert[]>;
  /** Alerts as they come, from this call on or `after` a sequence number. Ends at `close`, or when `signal` aborts. */
  followAlerts(options?: { after?: number; signal?: AbortSignal }): AsyncIterable<LoggedAlert>;
  /** Waits for the calls under way, and gives up the data folder. */
  close(): Promise<void>;
}
