import type { VNode } from 'preact';
import { useState } from 'preact/hooks';

/** A button that copies `text`, and then shows it, which also serves where the clipboard is closed to the page. */
export function Copy({ what, text, note }: { what: string; text: string; note?: string }): VNode {
  const [outcome, setOutcome] = useState<{ text: string; words: string }>();
  async function copy(): Promise<void> {
    try {
      await navigator.clipboard.writeText(text);
      setOutcome({ text, words: 'Copied.' });
    } catch {
      setOutcome({ text, words: 'Select the text below and copy it.' });
    }
  }
  const isShown = outcome?.text === text;
  return (
    <div class="copy">
      <button onClick={() => void copy()}>Copy {what}</button>{' '}
      <small role="status">{isShown && outcome.words}</small>
      {isShown && <pre>{text}</pre>}
      {isShown && note && <p class="note">{note}</p>}
    </div>
  );
}
