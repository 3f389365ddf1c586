/** `schemas/fire.avsc`: a fire as it stands after a change. Replaced rows count in none of its figures. */
export interface Fire {
  id: string;
  /** Fires that this change merged into it. */
  absorbed: string[];
  /** Milliseconds since 1970. */
  first_detected_at: number;
  last_detected_at: number;
  /** The centre of its pixels. */
  latitude: number;
  longitude: number;
  /** The county where most of it was seen, then the others. */
  geoids: string[];
  /** Polar rows only, as in county totals. */
  detections: number;
  fire_intensity: number;
  peak_frp_mw: number;
  goes_detections: number;
  /** Distinct 375 m cells in which a polar satellite saw fire. */
  pixels: number;
  area_km2: number;
  /** Area first seen burning in the 24 hours up to the last detection. */
  growth_km2_24h: number;
}
