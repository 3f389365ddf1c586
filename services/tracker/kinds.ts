import { isGeostationary } from '../../lib/domain/detections/codes.js';
import type { FirePass } from './record.js';
import { running, type Running } from './running.js';

/** The passes that count, by kind of satellite, with their sums. A large fire has thousands of GOES scans. */
export class Kinds implements Running {
  readonly live: FirePass[] = [];
  readonly polar: FirePass[] = [];
  /** In the order of each satellite's first pass. */
  readonly bySatellite: FirePass[][] = [];
  polarDetections = 0;
  polarFrpKw = 0;
  goesDetections = 0;

  get byGoes(): FirePass[][] {
    return this.bySatellite.filter(([{ satellite }]) => isGeostationary(satellite));
  }

  add(pass: FirePass): void {
    if (pass.replaced) return;
    this.live.push(pass);
    if (!isGeostationary(pass.satellite)) this.polar.push(pass);
    if (!this.ownOf(pass)?.push(pass)) this.bySatellite.push([pass]);
    this.count(pass, 1);
  }

  takeBack(pass: FirePass): void {
    if (pass.replaced) return;
    this.live.pop();
    if (!isGeostationary(pass.satellite)) this.polar.pop();
    const own = this.ownOf(pass) as FirePass[];
    if (own.length === 1) this.bySatellite.pop();
    else own.pop();
    this.count(pass, -1);
  }

  private ownOf({ satellite }: FirePass): FirePass[] | undefined {
    for (const own of this.bySatellite) if (own[0].satellite === satellite) return own;
    return undefined;
  }

  private count({ satellite, detections, frpKw }: FirePass, sign: number): void {
    if (isGeostationary(satellite)) {
      this.goesDetections += sign * detections;
    } else {
      this.polarDetections += sign * detections;
      this.polarFrpKw += sign * frpKw;
    }
  }
}

/** As `trails`. */
export const kinds = (): ((passes: readonly FirePass[]) => Kinds) => running(() => new Kinds());

/** Shared by the measures, which are all asked of one list in turn. */
export const kindsOf = kinds();
