export { listingsOf, readListings } from './listings.js';
export { registrar } from './stage.js';
