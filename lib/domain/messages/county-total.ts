/** `schemas/county-total.avsc`: one satellite's whole total for a county and day. The latest one stands. */
export interface CountyDayTotal {
  geoid: string;
  date: string;
  satellite: string;
  detections: number;
  fire_intensity: number;
  peak_frp_mw: number;
}
