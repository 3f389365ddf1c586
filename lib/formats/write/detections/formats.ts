/** What detections can be exported as, with each format's media type and the endings of its files. */
export const EXPORT_FORMATS = {
  csv: { mediaType: 'text/csv; charset=utf-8', endings: ['.csv'] },
  geojson: { mediaType: 'application/geo+json', endings: ['.geojson', '.json'] },
  parquet: { mediaType: 'application/vnd.apache.parquet', endings: ['.parquet', '.pq'] },
  arrow: { mediaType: 'application/vnd.apache.arrow.file', endings: ['.arrow', '.feather', '.ipc'] },
};

export type ExportFormat = keyof typeof EXPORT_FORMATS;

export const EXPORT_FORMAT_NAMES = Object.keys(EXPORT_FORMATS) as ExportFormat[];
