/** The National Weather Service's forecast for this hour at a fire. Times are ISO, and what it lacks is null. */
export interface Weather {
  /** The start of the hour. */
  valid_at: string;
  fetched_at: string;
  wind_kmh: number | null;
  gust_kmh: number | null;
  /** Where the wind comes from, clockwise from north. */
  wind_from_degrees: number | null;
  humidity_percent: number | null;
  temperature_c: number | null;
  /** The one in effect in the fire's zone, or else the next. */
  red_flag: RedFlag | null;
}

export interface RedFlag {
  event: 'Red Flag Warning' | 'Fire Weather Watch';
  starts_at: string;
  ends_at: string;
  in_effect: boolean;
}
