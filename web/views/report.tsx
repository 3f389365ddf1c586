// A watch area's report. A link cannot carry the token, so the page fetches the report and gives way to it.
import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { withQuery, type Status } from '../api.js';
import { Splash } from '../parts/layout.js';
import { usePrivate } from '../private.js';

function Printed({ html }: { html: string }): VNode {
  const holder = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    // The page's policy refuses a style element, even in a document that is only parsed.
    const [element = '', css = ''] = /<style>([^]*?)<\/style>/.exec(html) ?? [];
    const report = new DOMParser().parseFromString(html.replace(element, ''), 'text/html');
    const style = new CSSStyleSheet();
    style.replaceSync(css);
    const wear = (isReport: boolean): void => {
      for (const sheet of Array.from(document.styleSheets)) sheet.disabled = isReport;
      document.adoptedStyleSheets = isReport ? [style] : [];
    };
    document.title = report.title;
    holder.current?.replaceChildren(...Array.from(report.body.children));
    wear(true);
    return () => wear(false);
  }, [html]);
  return <div ref={holder} />;
}

export function AreaReport({ area, writes }: { area: string; writes: Status['writes'] }): VNode {
  const { answer, gate } = usePrivate<string>(withQuery('v1/report', { area }), writes);
  if (gate)
    return (
      <main class="splash" aria-busy={false}>
        <div>
          <h1>A watch area's report is private</h1>
          {gate}
        </div>
      </main>
    );
  return answer.data ? <Printed html={answer.data} /> : <Splash answer={answer} what="the report" />;
}
