export { alertsAfter, alertsBefore, lastSequence, notifier, type LoggedAlert } from './alert-log.js';
export { parseChannels, parseSubscriptions, type DeliverySettings } from './config.js';
export { Delivery, startDelivery, type DeliveryOptions } from './delivery.js';
export { Extents } from './areas/extents.js';
export { placesInRange } from './areas/in-range.js';
export type { Approach } from './areas/zone.js';
export { featuresOf } from './areas/features.js';
export { capMessage } from './cap.js';
export { CAP_TYPE, atomFeed } from './feed.js';
export { OUTCOMES, loggedMessages, pruneMessages, type LoggedMessage } from './message-log.js';
export { endMute, mutesInForce, startMute, type Mute } from './mutes.js';
export { unsentMessages } from './outbox.js';
export { URGENCIES } from './urgency.js';
export { sendTestAlert } from './test-alert.js';
export { DeliveryPreview, type PreviewedMessage } from './preview.js';
export {
  EVERYWHERE,
  areaAround,
  filesOfAreas,
  parseWatchAreas,
  type WatchArea,
} from './areas/watch-areas.js';
export { deliverySettings } from './settings.js';
export { reportedArea } from './situation/situation.js';
export { writeSituation } from './situation/write.js';
