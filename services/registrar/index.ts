export { listingsOf, readListings, type Listings } from '../../lib/formats/read/incidents/index.js';
export { newerListings, perimeterShapeOf, reportMerged, storePerimeters } from './history.js';
export { findIncidents, incidentsCurrent, newestListingAt, perimeterOf, sightingsAfter } from './query.js';
export { registrar } from './stage.js';
export { perimeters, type Perimeter } from './tables.js';
export { periodOf, periodPrefix, tileKey } from './tiles.js';
