import { isGeostationary } from '../../lib/domain/detections/codes.js';
import { cellLatitude, cellLongitude } from '../../lib/domain/geo/cell.js';
import { Distinct } from '../../lib/support/distinct.js';
import { running, type FirePass, type Running } from '../tracker/index.js';
import { isModis, powerMw } from './power.js';
import { blockOf } from './static-heat.js';

const PATCH_KM = 2;

/** Names the patch that holds a cell. */
export const patchOf = (cell: number): number => blockOf(cell, PATCH_KM);

/** What all passes have shown of one cell. */
export interface Burn {
  latitude: number;
  longitude: number;
  firstMinute: number;
  lastMinute: number;
  /** The number of its patch. Patches are numbered in the order of their first cells. */
  patch: number;
  polarPasses: number;
  modisPasses: number;
  /** Its part of the power of GOES's scans, summed. */
  goesMw: number;
}

class Burns implements Running {
  /** In the order in which they were first seen. */
  readonly list: Burn[] = [];
  private readonly cells = new Distinct();
  private readonly blocks = new Distinct();
  /** What there was before each pass. */
  private readonly counts: [cells: number, blocks: number][] = [];
  /** Each `goesMw` that a scan added to, since subtracting would leave rounding errors behind. */
  private readonly formerMw: number[] = [];
  private readonly formerMinutes: number[] = [];

  add(pass: FirePass): void {
    const { list } = this;
    const isGoes = isGeostationary(pass.satellite);
    const goesMw = isGoes ? powerMw(pass) / pass.cells.length : 0;
    const modis = Number(isModis(pass.satellite));
    this.counts.push([list.length, this.blocks.values.length]);
    for (const cell of pass.cells) {
      const burn = (list[this.cells.add(cell)] ??= {
        latitude: cellLatitude(cell),
        longitude: cellLongitude(cell),
        firstMinute: pass.minute,
        lastMinute: pass.minute,
        patch: this.blocks.add(patchOf(cell)),
        polarPasses: 0,
        modisPasses: 0,
        goesMw: 0,
      });
      this.formerMinutes.push(burn.lastMinute);
      burn.lastMinute = pass.minute;
      if (isGoes) {
        this.formerMw.push(burn.goesMw);
        burn.goesMw += goesMw;
      } else {
        burn.polarPasses++;
        burn.modisPasses += modis;
      }
    }
  }

  takeBack({ satellite, cells }: FirePass): void {
    for (let at = cells.length - 1; at >= 0; at--) {
      const burn = this.list[this.cells.add(cells[at])];
      burn.lastMinute = this.formerMinutes.pop() as number;
      if (isGeostationary(satellite)) {
        burn.goesMw = this.formerMw.pop() as number;
      } else {
        burn.polarPasses--;
        burn.modisPasses -= Number(isModis(satellite));
      }
    }
    const [cellCount, blockCount] = this.counts.pop() as [number, number];
    this.cells.truncate((this.list.length = cellCount));
    this.blocks.truncate(blockCount);
  }
}

const runningBurns = running(() => new Burns());

/** They hold until the next call. */
export const burnsOf = (passes: readonly FirePass[]): readonly Burn[] => runningBurns(passes).list;
