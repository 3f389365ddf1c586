// The fire product of the GOES imagers (ABI-L2-FDC), which is NetCDF-4 and so HDF5.
import h5wasm, { Dataset, File } from 'h5wasm';
import type { Position } from '../../../domain/geo/distance.js';
import { positionOfScan, type Viewpoint } from '../../../domain/geo/geostationary.js';
import { EmberlineError, messageOf } from '../../../support/errors.js';
import { WrongKindError, damaged, pastLimit } from '../limits.js';

/** Its position assumes the sea's level. */
export interface FirePixel extends Position {
  /** 10 to 15, or 30 to 35 if fire was seen nearby before. */
  mask: number;
  /** Null where the algorithm gives none, as under thin cloud. */
  powerMw: number | null;
}

export interface Scan {
  /** Such as `G18`. */
  satellite: string;
  startedAt: string;
  viewpoint: Viewpoint;
  pixels: FirePixel[];
}

/** Of the full disk, each way. */
const MAX_SIDE = 5424;
/** The worst days have a few thousand. */
const MAX_FIRE_PIXELS = 200_000;
/** Reading a full disk whole takes 600 MB. Its chunks are 226 rows high, and those of the other scenes 250. */
const MAX_BAND_ROWS = 250;

const isFire = (mask: number): boolean => (mask >= 10 && mask <= 15) || (mask >= 30 && mask <= 35);

function scanOf(file: File, origin: string): Scan {
  const lacks = (name: string): never => {
    throw new WrongKindError(
      `${origin} is HDF5 or NetCDF, but not the GOES fire product (FDC): it has no ${name}.`,
    );
  };
  const variable = (name: string): Dataset => {
    const found = file.keys().includes(name) ? file.get(name) : undefined;
    return found instanceof Dataset ? found : lacks(name);
  };
  const attribute = (owner: Dataset | File, name: string): string | number => {
    const value = owner.attrs[name]?.value ?? lacks(name);
    return typeof value === 'object' ? Number((value as ArrayLike<number>)[0]) : (value as string | number);
  };
  const number = (owner: Dataset, name: string): number => Number(attribute(owner, name));

  const [mask, power, projection] = ['Mask', 'Power', 'goes_imager_projection'].map(variable);
  const [height = 0, width = 0] = mask.shape ?? [];
  if (Math.max(height, width) > MAX_SIDE) throw pastLimit(origin, 'the side of the image', MAX_SIDE);
  const anglesOf = (name: string, length: number): Float64Array => {
    const axis = variable(name);
    if (axis.shape?.join() !== String(length) || power.shape?.join() !== `${height},${width}`)
      throw damaged(origin, 'its variables differ in size');
    const [scale, offset] = [number(axis, 'scale_factor'), number(axis, 'add_offset')];
    return Float64Array.from(axis.value as Int16Array, (raw) => raw * scale + offset);
  };
  const [xs, ys] = [anglesOf('x', width), anglesOf('y', height)];
  const viewpoint: Viewpoint = {
    longitude: number(projection, 'longitude_of_projection_origin'),
    distanceM: number(projection, 'perspective_point_height') + number(projection, 'semi_major_axis'),
    equatorM: number(projection, 'semi_major_axis'),
    poleM: number(projection, 'semi_minor_axis'),
  };

  const pixels: FirePixel[] = [];
  const bandRows = Math.min(mask.metadata.chunks?.[0] ?? Infinity, MAX_BAND_ROWS);
  for (let top = 0; top < height; top += bandRows) {
    const band: [[number, number], []] = [[top, Math.min(top + bandRows, height)], []];
    const codes = mask.slice(band) as Int16Array;
    let powers: Float32Array | undefined;
    for (let at = 0; at < codes.length; at++) {
      if (!isFire(codes[at])) continue;
      const position = positionOfScan(xs[at % width], ys[top + Math.floor(at / width)], viewpoint);
      if (!position) throw damaged(origin, 'it has a fire off the Earth');
      const powerMw = (powers ??= power.slice(band) as Float32Array)[at];
      if (
        pixels.push({ ...position, mask: codes[at], powerMw: powerMw >= 0 ? powerMw : null }) >
        MAX_FIRE_PIXELS
      )
        throw pastLimit(origin, 'the number of fire pixels', MAX_FIRE_PIXELS);
    }
  }
  const [satellite, startedAt] = ['platform_ID', 'time_coverage_start'].map((name) =>
    String(attribute(file, name)),
  );
  return { satellite, startedAt, viewpoint, pixels };
}

/** HDF5 reports a stack of causes, the deepest last. */
function causeOf(error: unknown): string {
  const text = messageOf(error);
  return [...text.matchAll(/\(\): (.+)/g)].at(-1)?.[1] ?? text.split('\n')[0];
}

/** Blocks its thread for up to a second. */
export async function readScan(bytes: Uint8Array, origin: string): Promise<Scan> {
  const library = await h5wasm.ready;
  // Otherwise a cut file only writes to the console, and reads as if it were empty.
  library.activate_throwing_error_handler();
  const path = '/scan.nc';
  library.FS.writeFile(path, bytes);
  let file: File | undefined;
  try {
    return scanOf((file = new File(path, 'r')), origin);
  } catch (error) {
    throw error instanceof EmberlineError ? error : damaged(origin, causeOf(error));
  } finally {
    file?.close();
    library.FS.unlink(path);
  }
}
