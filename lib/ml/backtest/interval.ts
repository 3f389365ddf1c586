export type Interval = [low: number, high: number];

const Z_95 = 1.96;

/** Wilson's 95% interval of a share. It takes fires as independent, which those of one storm are not quite. */
export function intervalOf(part: number | null, whole: number): Interval | null {
  if (part === null || whole === 0) return null;
  const centre = part + Z_95 ** 2 / 2;
  const spread = Z_95 * Math.sqrt((part * (whole - part)) / whole + Z_95 ** 2 / 4);
  const scale = whole + Z_95 ** 2;
  return [Math.max(0, (centre - spread) / scale), Math.min(1, (centre + spread) / scale)];
}
