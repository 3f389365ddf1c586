import { UsageError } from '../../support/errors.js';

export type ImageFormat = 'svg' | 'png';

/** Apart from the renderer, so that a command can refuse a wrong name before it does any work. */
export function imageFormatOf(path: string): ImageFormat {
  const format = /\.(svg|png)$/i.exec(path)?.[1].toLowerCase();
  if (format === undefined)
    throw new UsageError(`A chart's file must end in .svg or .png, unlike "${path}".`);
  return format as ImageFormat;
}
