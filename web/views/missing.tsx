import type { VNode } from 'preact';
import { Layout, Section } from '../parts/layout.js';
import { useSession } from '../session.js';

export function Missing({ message }: { message: string }): VNode {
  const { linkTo } = useSession();
  return (
    <Layout title="Not found" subtitle={message} within={[]} subject={{}}>
      <Section title="Where to go">
        <p>
          Search for a place or a fire, click a county on the map, or{' '}
          <a href={linkTo({ kind: 'nation' })}>see the whole country</a>.
        </p>
      </Section>
    </Layout>
  );
}
