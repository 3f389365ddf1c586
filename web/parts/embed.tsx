import type { VNode } from 'preact';
import { hashOf } from '../route.js';
import { useSession } from '../session.js';
import { Copy } from './copy.js';

const escaped = (text: string): string => text.replace(/[&<>"']/g, (sign) => `&#${sign.charCodeAt(0)};`);

export const embedCode = (url: string, title: string): string =>
  `<iframe src="${escaped(url)}" title="${escaped(title)}" width="100%" height="560" loading="lazy" style="border:0"></iframe>`;

export function EmbedCode({ title }: { title: string }): VNode {
  const {
    route: { view, period },
    settings,
  } = useSession();
  const url = new URL(
    `embed${hashOf({ view, period: view.kind === 'states' || view.kind === 'counties' ? period : {} })}`,
    location.href,
  );
  const sites = settings.allow_origins;
  const note =
    sites.length === 0
      ? 'No other site may show it yet. Start the service with --allow-origins and the address of that site.'
      : `It works on ${sites.includes('*') ? 'any site' : sites.join(', ')}.`;
  return <Copy what="embed code" text={embedCode(url.href, `Map: ${title}`)} note={note} />;
}
