import type { VNode } from 'preact';
import type { Source } from '../api.js';
import { Answered } from '../parts/answered.js';
import { Layout, Section } from '../parts/layout.js';
import { chooseFiles, whyClosed } from '../parts/upload.js';
import { useSession } from '../session.js';

function Feeds({ sources }: { sources: readonly Source[] }): VNode {
  const failing = sources.filter(({ status }) => status === 'failing');
  if (sources.length === 0) {
    return (
      <p>
        No feed is polled. Start <code>emberline serve</code> without <code>--no-poll</code> for NASA's live
        detections, which need no key.
      </p>
    );
  }
  if (failing.length < sources.length)
    return <p>The feeds are being polled. The map fills by itself when detections arrive.</p>;
  return (
    <>
      <p>No feed can be read, and Emberline keeps trying. Check this machine's way to the internet.</p>
      <p class="problem">{failing[0].error}</p>
    </>
  );
}

export function EmptyView(): VNode {
  const { status, sources } = useSession();
  return (
    <Layout title="No detections yet" subtitle="There are three ways to fill this map." subject={{}}>
      <Section title="Follow the live feeds">
        <Answered answer={sources} what="the sources">
          {(data) => <Feeds sources={data} />}
        </Answered>
      </Section>
      <Section title="Load your own data">
        {status.writes === 'closed' ? (
          <p>{whyClosed(status)}</p>
        ) : (
          <>
            <p>
              Drop a NASA FIRMS, NOAA HMS or WildfireDB file anywhere on this page: CSV, JSON, Parquet or a
              zipped shapefile.
            </p>
            <button class="primary" onClick={chooseFiles}>
              Choose a file
            </button>
          </>
        )}
        <p>For years of history, or for large files of your own, run:</p>
        <pre>emberline fetch --years 2012-2025</pre>
        <pre>emberline backfill FILE</pre>
      </Section>
      <Section title="Try a simulated season">
        <p>It plays in memory, and leaves your data alone.</p>
        <pre>emberline serve --demo</pre>
      </Section>
    </Layout>
  );
}
