import { Socket, connect, isIP } from 'node:net';
import { connect as connectTls } from 'node:tls';
import type { ISocketFactory } from 'kafkajs';

const KEEP_ALIVE_MS = 60_000;

/**
 * The sockets of one kafkajs client. Its own disconnect waits for every answer, which a hung broker never
 * gives, and it reconnects of its own accord. After `destroy`, every request fails at once.
 */
export class Sockets {
  private readonly open = new Set<Socket>();
  private isDestroyed = false;

  readonly factory: ISocketFactory = ({ host, port, ssl, onConnect }) => {
    if (this.isDestroyed) return new Socket().destroy(new Error('closed'));
    const socket = ssl
      ? connectTls({ host, port, ...(isIP(host) ? {} : { servername: host }), ...ssl }, onConnect)
      : connect({ host, port }, onConnect);
    this.open.add(socket.on('close', () => this.open.delete(socket)));
    return socket.setKeepAlive(true, KEEP_ALIVE_MS).setNoDelay(true);
  };

  destroy(): void {
    this.isDestroyed = true;
    for (const socket of this.open) socket.destroy(new Error('closed'));
  }
}
