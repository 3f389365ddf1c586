// The rules of PagerDuty's "Send an Alert Event" page and its OpenAPI file for the Events API v2.
export const ROUTING_KEY = 'made-up-key-of-32-characters-000';

export const pager = ({ url }) => ({
  type: 'pagerduty',
  url: `${url}/v2/enqueue`,
  'routing-key': ROUTING_KEY,
});

const isText = (value, most = Infinity) => typeof value === 'string' && value !== '' && value.length <= most;

/** The fields of an event that PagerDuty would refuse. */
export function violationsOf({ routing_key, event_action, dedup_key, payload = {}, links = [], client_url }) {
  const { summary, source, severity, timestamp, component, group, custom_details = {} } = payload;
  const trigger = {
    summary: isText(summary, 1024),
    source: isText(source),
    severity: ['critical', 'error', 'warning', 'info'].includes(severity),
    timestamp: timestamp === undefined || /^\d{4}-\d\d-\d\dT[\d:.]+(Z|[+-][\d:]+)$/.test(timestamp),
    labels: [component, group, payload.class].every((label) => label === undefined || isText(label)),
    custom_details: custom_details?.constructor === Object,
    links: [...links.map(({ href }) => href), client_url ?? []].flat().every((url) => URL.canParse(url)),
  };
  const rules = {
    routing_key: routing_key?.length === 32,
    event_action: ['trigger', 'acknowledge', 'resolve'].includes(event_action),
    dedup_key: isText(dedup_key, 255),
    ...(event_action === 'trigger' && trigger),
  };
  return Object.keys(rules).filter((name) => !rules[name]);
}
