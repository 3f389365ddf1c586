import type { Boundaries } from '../../lib/domain/counties/boundaries.js';
import { CountyDirectory } from '../../lib/domain/counties/directory.js';
import { CountyLocator } from '../../lib/domain/counties/locator.js';
import { geoidText } from '../../lib/domain/detections/codes.js';
import type { Sighting } from '../../lib/domain/messages/sighting.js';
import type { Outputs, Stage, StageContext } from '../../lib/runtime/stage.js';
import { alertOf } from './alert.js';
import { decide, type Means } from './decide.js';
import { sentencesOf } from './reasons.js';
import type { Rule } from './rules.js';
import type { ScorerOptions } from './settings.js';

export function locatorOf(boundaries: Boundaries): Means['locate'] {
  let locator: CountyLocator | undefined;
  return ({ latitude, longitude }) => {
    const geoid = (locator ??= new CountyLocator(boundaries)).locate(latitude, longitude);
    return geoid ? geoidText(geoid) : undefined;
  };
}

/** Keeps the wildfires, scores those that are live, and raises their alerts. */
export function scorer(
  boundaries: Boundaries,
  currentRule: () => Rule,
  options: Pick<ScorerOptions, 'publicUrl'>,
): Stage<'sightings'> {
  const directory = new CountyDirectory(boundaries.shapes);
  const locate = locatorOf(boundaries);

  async function process(
    sightings: readonly Sighting[],
    { state, now: clock, mode }: StageContext,
  ): Promise<Outputs> {
    const rule = currentRule();
    const { now, decisions } = await decide(sightings, { state, now: clock, rule, locate });
    const details = { directory, publicUrl: options.publicUrl, now, mode, model: rule.name };
    return {
      alerts: decisions.map((news) => alertOf(news, { ...details, reasons: sentencesOf(news.reasons) })),
    };
  }

  return { process, tick: (context) => process([], context) };
}
