// Installs the peers with pip, Maven and npm, as those are configured here, and says how to start each.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { delimiter, join } from 'node:path';
import { packagePath } from '../../lib/support/package.js';
import { run, type Program } from './programs.js';
import type { Setup } from './setup.js';

const peerFile = (path: string): string => packagePath('bench', 'peers', path);

/** A folder made from some files of bench/peers. It is made again when they change. */
async function installed(
  setup: Setup,
  name: string,
  files: string[],
  steps: (folder: string) => Program[],
): Promise<string> {
  const hash = createHash('sha256');
  for (const file of files) hash.update(readFileSync(peerFile(file)));
  const folder = join(setup.cache, 'peers', `${name}-${hash.digest('hex').slice(0, 8)}`);
  const stamp = join(folder, 'installed');
  if (existsSync(stamp)) return folder;
  setup.log.info(`Installing ${folder}`);
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  for (const step of steps(folder)) await run(setup, step);
  writeFileSync(stamp, '');
  return folder;
}

const copyJars = (pom: string, folder: string): Program => ({
  file: 'mvn',
  args: [
    '--quiet',
    '--batch-mode',
    '--file',
    pom,
    'dependency:copy-dependencies',
    `-DoutputDirectory=${folder}`,
  ],
});

/** Each peer has its own environment, so that one that cannot be installed costs no other. */
function pythonFor(setup: Setup, peer: string): Promise<string> {
  const requirements = `${peer}/requirements.txt`;
  return installed(setup, peer, [requirements], (folder) => [
    { file: 'python3', args: ['-m', 'venv', folder] },
    {
      file: join(folder, 'bin', 'pip'),
      args: ['install', '--quiet', '--requirement', peerFile(requirements)],
    },
  ]);
}

/** Makes the command line for some arguments. */
export type Peer = (...args: string[]) => Program;

async function pythonPeer(setup: Setup, peer: string, script: string): Promise<Peer> {
  const file = join(await pythonFor(setup, peer), 'bin', 'python');
  return (...args) => ({ file, args: [peerFile(`${peer}/${script}`), ...args] });
}

export const duckdbPeer = (setup: Setup): Promise<Peer> => pythonPeer(setup, 'duckdb', 'prepare.py');

export const lightgbmPeer = (setup: Setup): Promise<Peer> => pythonPeer(setup, 'lightgbm', 'boosting.py');

async function sparkPeer(setup: Setup, script: string, extra: Record<string, string> = {}): Promise<Peer> {
  const bin = join(await pythonFor(setup, 'spark'), 'bin');
  const config = {
    'spark.master': 'local[*]',
    'spark.driver.memory': '4g',
    'spark.ui.enabled': 'false',
    'spark.log.level': 'WARN',
    'spark.serializer': 'org.apache.spark.serializer.KryoSerializer',
    // The default of 200 is meant for a cluster.
    'spark.sql.shuffle.partitions': String(availableParallelism()),
    ...extra,
  };
  const flags = Object.entries(config).flatMap(([name, value]) => ['--conf', `${name}=${value}`]);
  return (...args) => ({
    file: join(bin, 'spark-submit'),
    args: [...flags, peerFile(`spark/${script}`), ...args],
    env: { PATH: bin + delimiter + process.env.PATH, SPARK_LOCAL_IP: '127.0.0.1' },
  });
}

export const mllibPeer = (setup: Setup): Promise<Peer> => sparkPeer(setup, 'forest.py');

export async function sedonaPeer(setup: Setup): Promise<Peer> {
  const pom = 'spark/pom.xml';
  const jars = await installed(setup, 'sedona', [pom], (folder) => [copyJars(peerFile(pom), folder)]);
  return sparkPeer(setup, 'county_join.py', {
    'spark.driver.extraClassPath': join(jars, '*'),
    'spark.kryo.registrator': 'org.apache.sedona.core.serde.SedonaKryoRegistrator',
  });
}

/** Its first argument is the class to run. */
export async function kafkaStreamsPeer(setup: Setup): Promise<Peer> {
  const [pom, ...sources] = ['pom.xml', 'CountyTotals.java', 'FillTopic.java'].map(
    (name) => `kafka-streams/${name}`,
  );
  const classes = await installed(setup, 'kafka-streams', [pom, ...sources], (folder) => [
    copyJars(peerFile(pom), folder),
    { file: 'javac', args: ['-cp', join(folder, '*'), '-d', folder, ...sources.map(peerFile)] },
  ]);
  const java = ['-Xmx2g', '-XX:+UseParallelGC', '-Dorg.slf4j.simpleLogger.defaultLogLevel=error'];
  return (...args) => ({
    file: 'java',
    args: [...java, '-cp', classes + delimiter + join(classes, '*'), ...args],
  });
}

const RELEASE = '09c32e8';

/** Emberline's first release, from this checkout's history, with the dependencies that it had. */
export async function releasedPeer(setup: Setup): Promise<Peer> {
  const folder = await installed(setup, `emberline-${RELEASE}`, [], (into) => [
    { file: 'git', args: ['-C', packagePath(), 'archive', '--output', join(into, 'source.tar'), RELEASE] },
    { file: 'tar', args: ['-xf', join(into, 'source.tar'), '-C', into] },
    { file: 'npm', args: ['--prefix', into, 'ci', '--ignore-scripts', '--no-audit', '--no-fund'] },
    { file: 'npm', args: ['--prefix', into, 'run', 'build'] },
  ]);
  return (...args) => ({ file: process.execPath, args: [join(folder, 'dist', 'cli', 'main.js'), ...args] });
}
