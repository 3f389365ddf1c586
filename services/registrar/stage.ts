import type { Stage } from '../../lib/runtime/stage.js';

/** Passes each listing on to the scorer. */
export function registrar(): Stage<'incidents'> {
  return {
    process: async (incidents) => ({ sightings: incidents.map((incident) => ({ incident })) }),
  };
}
