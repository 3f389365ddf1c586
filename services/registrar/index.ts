export { Links } from './links.js';
export { listingsOf, readListings, type Listings } from './listings.js';
export { findIncidents, incidentsCurrent, newestListingAt, perimeterOf } from './query.js';
export { registrar } from './stage.js';
export { perimeters, type Perimeter } from './tables.js';
export { updatedAt } from './tiles.js';
