// The tracker's index of where and when there was fire. A tile is one degree square and one period long.
// A period lasts as long as the gap that closes a fire, so all rows of one cell and period are linked, and
// only neighbouring periods can link at all.
import { KM_PER_DEGREE, cosDegrees, type Box } from '../../lib/domain/geo/distance.js';
import type { ByteReader, ByteWriter } from '../../lib/runtime/store/bytes.js';
import { packedTable } from '../../lib/runtime/store/table.js';
import { GAP_MINUTES, GOES_LINK_KM } from './tunables.js';

/**
 * A site is all rows of one cell, period and kind of orbit. It takes three numbers in a flat list: the
 * cell doubled, plus 1 for GOES; then its first and its last minute, counted from the start of the period.
 */
export const SITE_WIDTH = 3;

export const cellOfSite = (site: number): number => Math.floor(site / 2);
export const isGoesSite = (site: number): boolean => (site & 1) === 1;

export interface FireSites {
  /** May since have merged into another. */
  fire: string;
  /** Ascending, and so from south to north. */
  sites: number[];
}

export interface Tile {
  fires: FireSites[];
}

function writeTile(out: ByteWriter, tile: Tile): void {
  out.unsigned(tile.fires.length);
  let site = 0;
  for (const { fire, sites } of tile.fires) {
    out.ascii(fire);
    out.unsigned(sites.length / SITE_WIDTH);
    for (let at = 0; at < sites.length; at += SITE_WIDTH) {
      out.signed(sites[at] - site);
      site = sites[at];
      out.unsigned(sites[at + 1]);
      out.unsigned(sites[at + 2] - sites[at + 1]);
    }
  }
}

export function readTile(input: ByteReader): Tile {
  const tile: Tile = { fires: [] };
  for (let left = input.unsigned(), site = 0; left > 0; left--) {
    const fire = input.ascii();
    const sites: number[] = [];
    for (let count = input.unsigned(); count > 0; count--) {
      site += input.signed();
      const first = input.unsigned();
      sites.push(site, first, first + input.unsigned());
    }
    tile.fires.push({ fire, sites });
  }
  return tile;
}

export const tiles = packedTable('tile', 3, writeTile, readTile);

/** Joins two lists of sites of one tile. A site that is in both spans the minutes of both. */
export function mergeSites(a: readonly number[], b: readonly number[]): number[] {
  const merged: number[] = [];
  for (let inA = 0, inB = 0; inA < a.length || inB < b.length;) {
    const order = inA === a.length ? 1 : inB === b.length ? -1 : a[inA] - b[inB];
    if (order < 0) merged.push(a[inA], a[inA + 1], a[inA + 2]);
    else if (order > 0) merged.push(b[inB], b[inB + 1], b[inB + 2]);
    else merged.push(a[inA], Math.min(a[inA + 1], b[inB + 1]), Math.max(a[inA + 2], b[inB + 2]));
    if (order <= 0) inA += SITE_WIDTH;
    if (order >= 0) inB += SITE_WIDTH;
  }
  return merged;
}

const COLUMNS = 360;
const PLACES = COLUMNS * 180;

export const periodOfMinute = (minute: number): number => Math.floor(minute / GAP_MINUTES);
export const periodOfTile = (tile: number): number => Math.floor(tile / PLACES);

const rowOf = (latitude: number): number => Math.floor(latitude + 90);
const columnOf = (longitude: number): number => Math.floor(longitude + 180);
const tileAt = (period: number, row: number, column: number): number =>
  period * PLACES + row * COLUMNS + ((column + COLUMNS) % COLUMNS);

/** The position is that of a cell's centre. */
export function tileOf(latitude: number, longitude: number, minute: number): number {
  return tileAt(periodOfMinute(minute), rowOf(latitude), columnOf(longitude));
}

/** No two linked cells are further apart than this, north to south. */
export const REACH_DEGREES = (1.01 * GOES_LINK_KM) / KM_PER_DEGREE;

/** The same, west to east, anywhere in the tile at this latitude. */
export const reachEastAt = (latitude: number): number =>
  REACH_DEGREES / Math.max(cosDegrees(Math.floor(Math.abs(latitude)) + 1), 0.01);

/** Every tile that can hold a site linked to one in this box and period. */
export function tilesAround([west, south, east, north]: Box, period: number): number[] {
  const reachEast = reachEastAt(north);
  const around: number[] = [];
  for (let row = rowOf(south - REACH_DEGREES); row <= rowOf(north + REACH_DEGREES); row++) {
    for (let column = columnOf(west - reachEast); column <= columnOf(east + reachEast); column++) {
      around.push(
        tileAt(period, row, column),
        tileAt(period - 1, row, column),
        tileAt(period + 1, row, column),
      );
    }
  }
  return around;
}

export const periodPrefix = (period: number): string => `${String(period).padStart(5, '0')}/`;

export const tileKey = (tile: number): string =>
  periodPrefix(periodOfTile(tile)) + String(tile % PLACES).padStart(5, '0');

export const periodOfKey = (key: string): number => Number(key.slice(0, 5));

export const tileOfKey = (key: string): number => periodOfKey(key) * PLACES + Number(key.slice(6));

export const centreOfTile = (tile: number): [latitude: number, longitude: number] => [
  Math.floor((tile % PLACES) / COLUMNS) - 89.5,
  (tile % COLUMNS) - 179.5,
];

export function tileTouches(key: string, [west, south, east, north]: Box): boolean {
  const place = Number(key.slice(6));
  const [row, column] = [Math.floor(place / COLUMNS), place % COLUMNS];
  const [pastWest, beforeEast] = [column >= columnOf(west), column <= columnOf(east)];
  // A box that crosses 180° has its west edge east of its east edge.
  const across = west <= east ? pastWest && beforeEast : pastWest || beforeEast;
  return across && row >= rowOf(south) && row <= rowOf(north);
}
