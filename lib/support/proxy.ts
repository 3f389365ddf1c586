import { registerSecret } from './log.js';

const LOOPBACK = /^(localhost|127(\.\d+){3}|\[::1\])$/;

/** An entry of `NO_PROXY` is `*`, or a host with all below it, with or without a port. */
function isExempt(url: URL, entry: string): boolean {
  const [, host, port] = /^\*?\.?(.*?)(?::(\d+))?$/.exec(entry.toLowerCase())!;
  if (port !== undefined && port !== (url.port || (url.protocol === 'https:' ? '443' : '80'))) return false;
  return entry === '*' || url.hostname === host || url.hostname.endsWith(`.${host}`);
}

/** The proxy that `HTTPS_PROXY`, `HTTP_PROXY` and `NO_PROXY` give a URL, in either case. Loopback has none. */
export function proxyFor(url: URL, env = process.env): string | undefined {
  const read = (name: string): string => env[name] || env[name.toUpperCase()] || '';
  const name = `${url.protocol.slice(0, -1)}_proxy`;
  const exempt = read('no_proxy').match(/[^\s,]+/g) ?? [];
  if (!read(name) || LOOPBACK.test(url.hostname) || exempt.some((entry) => isExempt(url, entry)))
    return undefined;
  const proxy = read(name).includes('://') ? read(name) : `http://${read(name)}`;
  if (!URL.canParse(proxy) || !/^https?:/i.test(proxy))
    throw new Error(`${name.toUpperCase()} must be an http or https URL`);
  registerSecret(new URL(proxy).password);
  return proxy;
}
