/** A polar satellite passes twice a day, and one of the passes may see no fire. */
const SILENT_SECONDS = 24 * 3600;

/** Whether a source of detections has brought none for too long, however well it answers. */
export const isSilent = ({ kind, age_seconds }: { kind: string; age_seconds: number | null }): boolean =>
  kind === 'detections' && (age_seconds ?? Infinity) > SILENT_SECONDS;
