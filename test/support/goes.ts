import h5wasm from 'h5wasm';

const library = await h5wasm.ready;
const [EQUATOR_M, POLE_M, HEIGHT_M, STEP] = [6_378_137, 6_356_752.31414, 35_786_023, 5.6e-5];
const SIDE = 8;

/** The scan angles at which a satellite over `origin` sees a place. */
function anglesOf({ latitude, longitude }, origin) {
  const squash = (POLE_M / EQUATOR_M) ** 2;
  const central = Math.atan(squash * Math.tan((latitude * Math.PI) / 180));
  const radius = POLE_M / Math.sqrt(1 - (1 - squash) * Math.cos(central) ** 2);
  const apart = ((longitude - origin) * Math.PI) / 180;
  const inward = HEIGHT_M + EQUATOR_M - radius * Math.cos(central) * Math.cos(apart);
  const [east, north] = [radius * Math.cos(central) * Math.sin(apart), radius * Math.sin(central)];
  return { x: Math.asin(east / Math.hypot(inward, east, north)), y: Math.atan(north / inward) };
}

/** A made-up file of the GOES fire product. `fires` are `[mask, power]`, in a row to the east of `place`. */
export function goesFile({
  at = '2026-07-06T11:51Z',
  satellite = 'G18',
  place = { latitude: 33.7, longitude: -116.7 },
  fires = [[10, 50]],
  without = '',
} = {}) {
  const origin = satellite === 'G18' ? -137 : -75;
  const [mask, power] = [new Int16Array(SIDE ** 2).fill(100), new Float32Array(SIDE ** 2).fill(-9)];
  fires.forEach(([code, megawatts], index) => ([mask[index], power[index]] = [code, megawatts]));
  const file = new h5wasm.File('/made-up.nc', 'w');
  const add = (name, data, shape, attributes = {}) => {
    if (name === without) return;
    const dataset = file.create_dataset({ name, data, shape });
    for (const [key, value] of Object.entries(attributes))
      dataset.create_attribute(key, Float64Array.of(value));
  };
  const { x, y } = anglesOf(place, origin);
  const axis = Int16Array.from({ length: SIDE }, (_, index) => index);
  add('Mask', mask, [SIDE, SIDE]);
  add('Power', power, [SIDE, SIDE]);
  add('x', axis, [SIDE], { scale_factor: STEP, add_offset: x });
  add('y', axis, [SIDE], { scale_factor: -STEP, add_offset: y });
  add('goes_imager_projection', Int32Array.of(0), [1], {
    semi_major_axis: EQUATOR_M,
    semi_minor_axis: POLE_M,
    perspective_point_height: HEIGHT_M,
    longitude_of_projection_origin: origin,
  });
  file.create_attribute('platform_ID', satellite);
  file.create_attribute('time_coverage_start', new Date(at).toISOString().replace(/00\.000Z/, '18.2Z'));
  file.close();
  return Buffer.from(library.FS.readFile('/made-up.nc'));
}

/** The key under which NOAA would keep a scan. */
export function goesKey(at, satellite = 'G18', product = 'FDCC', mode = 'M6') {
  const iso = new Date(at).toISOString();
  const [year, hour, minute] = [iso.slice(0, 4), iso.slice(11, 13), iso.slice(14, 16)];
  const day = String(Math.floor((Date.parse(iso) - Date.UTC(+year, 0, 0)) / 86_400_000)).padStart(3, '0');
  const stamp = `${year}${day}${hour}${minute}182`;
  return `ABI-L2-${product}/${year}/${day}/${hour}/OR_ABI-L2-${product}-${mode}_${satellite}_s${stamp}_e${stamp}_c${stamp}.nc`;
}

/** S3's answer to a path, for buckets that hold `files` by key. Undefined for a path that is not theirs. */
export function bucketReply(path, files, pageSize = 1000) {
  const { pathname, searchParams } = new URL(path, 'http://localhost');
  const [, number, key] = /^\/noaa-goes(\d\d)\/(.*)/.exec(pathname) ?? [];
  if (number === undefined) return undefined;
  if (key !== '') return files[key];
  const keys = Object.keys(files)
    .filter((name) => name.startsWith(searchParams.get('prefix')) && name.includes(`_G${number}_`))
    .sort();
  const start = Number(searchParams.get('continuation-token')?.replace('a/b+', '') ?? 0);
  const isTruncated = start + pageSize < keys.length;
  return (
    `<?xml version="1.0"?><ListBucketResult><KeyCount>${keys.length}</KeyCount><IsTruncated>${isTruncated}</IsTruncated>` +
    (isTruncated ? `<NextContinuationToken>a/b+${start + pageSize}</NextContinuationToken>` : '') +
    keys
      .slice(start, start + pageSize)
      .map((name) => `<Contents><Key>${name}</Key></Contents>`)
      .join('') +
    '</ListBucketResult>'
  );
}
