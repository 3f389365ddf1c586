export { readAlerts } from './alert-file.js';
export { holdsIncidents } from '../../formats/read/incidents/index.js';
export { isLarge, readIncidents, type Incident } from './incidents.js';
export { matcherOf } from './match.js';
export { readPolls, type Polls } from './polls.js';
export { backtest, percent } from './report.js';
export { scoreAlerts, type Figures, type RaisedAlert } from './score.js';
