import type { Position } from './distance.js';

/** What covers one cell of 0.05°, about 5 km. */
export interface Land {
  /** IGBP class: 0 water, 1-5 forest, 6-7 shrub, 8-9 savanna, 10 grass, 11 wetland, 12 and 14 crops, 13 urban, 15 ice, 16 barren. */
  igbp: number;
  /** Below 0 on some coasts, where the terrain model mixes in the sea floor. */
  elevationM: number;
  /** How much the elevation varies nearby. */
  reliefM: number;
  /** The EPA's level III ecoregion, 1 to 85. It is 0 where there is none, as in Alaska and Hawaii. */
  ecoregion: number;
}

/** One entry for each cell that has data, in rising order of `cell`. */
export type LandColumns = Record<'cell', Int32Array> & Record<keyof Land, Int16Array>;

const CELLS_PER_DEGREE = 20;
const COLUMNS = 360 * CELLS_PER_DEGREE;

const rowOf = (latitude: number): number => (latitude + 90) * CELLS_PER_DEGREE;
const columnOf = (longitude: number): number => (longitude + 180) * CELLS_PER_DEGREE;
const cellAt = (row: number, column: number): number => row * COLUMNS + ((column + COLUMNS) % COLUMNS);

export const landCellOf = ({ latitude, longitude }: Position): number =>
  cellAt(Math.floor(rowOf(latitude)), Math.floor(columnOf(longitude)));

/** Terrain and land cover of the United States. */
export class LandGrid {
  constructor(private readonly columns: LandColumns) {}

  /** Undefined at sea and abroad. */
  at(position: Position): Land | undefined {
    const index = this.indexOf(landCellOf(position));
    if (index < 0) return undefined;
    const { igbp, elevationM, reliefM, ecoregion } = this.columns;
    return {
      igbp: igbp[index],
      elevationM: elevationM[index],
      reliefM: reliefM[index],
      ecoregion: ecoregion[index],
    };
  }

  /** Metres above the sea, interpolated between those of the four nearest cells that have data. 0 without any. */
  heightM({ latitude, longitude }: Position): number {
    const row = rowOf(latitude) - 0.5;
    const column = columnOf(longitude) - 0.5;
    let sum = 0;
    let weights = 0;
    for (let corner = 0; corner < 4; corner++) {
      const cornerRow = Math.floor(row) + (corner >> 1);
      const cornerColumn = Math.floor(column) + (corner & 1);
      const index = this.indexOf(cellAt(cornerRow, cornerColumn));
      if (index < 0) continue;
      const weight = (1 - Math.abs(row - cornerRow)) * (1 - Math.abs(column - cornerColumn));
      sum += weight * Math.max(0, this.columns.elevationM[index]);
      weights += weight;
    }
    return weights > 0 ? sum / weights : 0;
  }

  private indexOf(cell: number): number {
    const cells = this.columns.cell;
    let low = 0;
    for (let high = cells.length; low < high;) {
      const middle = (low + high) >>> 1;
      if (cells[middle] < cell) low = middle + 1;
      else high = middle;
    }
    return cells[low] === cell ? low : -1;
  }
}
