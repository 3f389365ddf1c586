import { number, secret, text } from '../../lib/support/settings/setting.js';
import { pageSettings } from './page-settings.js';

export const apiSettings = {
  port: number('the port to listen on; 0 takes a free one', 8080, { min: 0, max: 65_535, whole: true }),
  host: text('the address to listen on; any but loopback needs --token for writes', 'host', '127.0.0.1'),
  token: secret('the bearer token that writes must carry'),
  maxBodyMb: number('the largest request body, in MiB', 256, { min: 0.001, max: 2000 }),
  requestMemoryMb: number(
    'the memory that all requests under way may take together, in MiB; others wait',
    256,
    { min: 16, max: 1e6, whole: true },
  ),
  maxRequestsPerMinute: number('requests that one address may make in a minute', 60_000, {
    min: 1,
    max: 1e9,
    whole: true,
  }),
  maxStreams: number('alert streams that may be open at once', 1000, { min: 1, max: 1e6, whole: true }),
  ...pageSettings,
};
