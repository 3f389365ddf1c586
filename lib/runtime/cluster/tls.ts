import { readFileSync } from 'node:fs';
import { createSecureContext, type SecureContextOptions } from 'node:tls';
import { UsageError, messageOf } from '../../support/errors.js';
import type { ClusterSettings } from './settings.js';

function readPem(flag: string, path: string | undefined): Buffer | undefined {
  try {
    return path === undefined ? undefined : readFileSync(path);
  } catch (error) {
    throw new UsageError(`Cannot read ${flag} ${path}: ${messageOf(error)}`);
  }
}

/** Whom to trust, and the certificate to show to a server that asks for one. */
export function tlsOptionsOf({
  tlsCa,
  tlsCert,
  tlsKey,
  tlsKeyPassword,
}: ClusterSettings): SecureContextOptions {
  const ca = readPem('--tls-ca', tlsCa);
  if (tlsCert === undefined && tlsKey === undefined) return { ca };
  if (tlsCert === undefined || tlsKey === undefined)
    throw new UsageError('A client certificate needs both --tls-cert and --tls-key.');
  const own = {
    cert: readPem('--tls-cert', tlsCert),
    key: readPem('--tls-key', tlsKey),
    passphrase: tlsKeyPassword,
  };
  try {
    // Left to the first connection, a key that does not fit would pass for an outage.
    createSecureContext(own);
  } catch (error) {
    throw new UsageError(
      `Cannot use --tls-cert ${tlsCert} with --tls-key ${tlsKey}: ${messageOf(error)}. ` +
        'Both must be PEM and belong together, and an encrypted key needs --tls-key-password.',
    );
  }
  return { ca, ...own };
}

/** The reason to give, if this is the message of a handshake that a server ended over our certificate. */
export function certificateRefusal(message: string): string | undefined {
  const alert = /alert (bad certificate|certificate (required|unknown|expired|revoked)|unknown ca)/.exec(
    message,
  );
  return alert ? `it wants a client certificate that it trusts (${alert[1]}). See --tls-cert.` : undefined;
}
