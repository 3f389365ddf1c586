import { choice, number, url, type Setting, type Values } from '../../lib/support/settings/setting.js';
import { predictionSettings } from './predictions/settings.js';

const alertThreshold: Setting<number | undefined> = {
  ...number("the probability from which a fire alerts (default: the model's own)", 0, { min: 0.01, max: 1 }),
  default: undefined,
};

export const scorerSettings = {
  publicUrl: url('where people reach this service, for the links in alerts (default: its own address)'),
  alertRule: choice(
    'what raises alerts: the trained model, or 20 distinct polar pixels',
    ['model', 'pixels'],
    'model',
  ),
  alertThreshold,
  models: predictionSettings.models,
};

export type ScorerOptions = Values<typeof scorerSettings>;
