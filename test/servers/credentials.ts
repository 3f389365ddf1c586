import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { join } from 'node:path';

export interface Credentials {
  user: string;
  password: string;
  keyFile: string;
  /** Self-signed for 127.0.0.1 and feed.invalid, so it is its own authority. */
  certificateFile: string;
}

export function makeCredentials(folder: string): Credentials {
  const [keyFile, certificateFile] = [join(folder, 'key.pem'), join(folder, 'certificate.pem')];
  const request =
    'req -x509 -newkey rsa:2048 -nodes -days 2 -subj /CN=test -addext subjectAltName=IP:127.0.0.1,DNS:feed.invalid';
  execFileSync('openssl', [...request.split(' '), '-keyout', keyFile, '-out', certificateFile], {
    stdio: 'pipe',
  });
  return { user: 'emberline', password: randomBytes(12).toString('hex'), keyFile, certificateFile };
}
