/** A background for the close maps. */
export interface Basemap {
  name: string;
  /** A MapLibre style, or raster tiles if it holds `{z}`. */
  url: string;
  /** Plain text. A style may bring its own. */
  credit?: string;
  /** Of raster tiles. Closer in, the last ones are enlarged. */
  maxZoom?: number;
}

/** What the page needs of the service's settings. */
export interface PageSettings {
  basemaps: Basemap[];
  allow_origins: string[];
  has_watch_areas: boolean;
  has_channels: boolean;
}
