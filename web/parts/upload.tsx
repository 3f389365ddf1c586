import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { request, withQuery, type ApiError, type Receipt, type Status } from '../api.js';
import { count, whole } from '../format.js';
import { hashOf } from '../route.js';
import { useSession } from '../session.js';
import { authorization, token } from '../token.js';
import { TokenForm } from './token-form.js';
import { forThePage } from './upload-words.js';

interface Load {
  file: File;
  isSending?: true;
  receipt?: Receipt;
  error?: ApiError;
}

const SHOWN_REJECTIONS = 5;

export const whyClosed = ({ simulated }: Status): string =>
  simulated
    ? 'This is the demo, which keeps real data out and so takes no files.'
    : 'This service listens beyond its own machine, so it takes no files until whoever runs it sets a token.';

/** Opens the file chooser, from anywhere on the page. */
export const chooseFiles = (): void => document.getElementById('files')?.click();

function ReceiptOf({ receipt }: { receipt: Receipt }): VNode {
  const { read, accepted, duplicate, outside, rejected, replaced, rejections = [], warnings = [] } = receipt;
  const shown = rejections.slice(0, SHOWN_REJECTIONS);
  return (
    <>
      <p>
        {count(read, 'row')} read: <b>{whole(accepted)} loaded</b>, {whole(duplicate)} already known,{' '}
        {whole(outside)} outside the US, {whole(rejected)} rejected.
        {replaced > 0 && <b> They replaced {count(replaced, 'stored row')}.</b>}
      </p>
      <ul class="problem">
        {warnings.map((warning) => (
          <li>{forThePage(warning)}</li>
        ))}
        {shown.map(({ line, reason }) => (
          <li>
            Line {line}: {forThePage(reason)}
          </li>
        ))}
        {rejected > shown.length && <li>And {whole(rejected - shown.length)} more.</li>}
      </ul>
    </>
  );
}

/** True while files are dragged over the window. */
function useDrop(onFiles: (files: File[]) => void): boolean {
  const [isOver, setOver] = useState(false);
  const latest = useRef(onFiles);
  latest.current = onFiles;
  useEffect(() => {
    const stop = new AbortController();
    let depth = 0;
    const steps = { dragenter: 1, dragover: 0, dragleave: -1, drop: -Infinity };
    for (const [type, step] of Object.entries(steps) as [keyof typeof steps, number][]) {
      const onDrag = (event: DragEvent): void => {
        if (!event.dataTransfer?.types.includes('Files')) return;
        event.preventDefault();
        depth = Math.max(0, depth + step);
        setOver(depth > 0);
        if (type === 'drop') latest.current([...event.dataTransfer.files]);
      };
      addEventListener(type, onDrag, { signal: stop.signal });
    }
    return () => stop.abort();
  }, []);
  return isOver;
}

/** The button and the drop target that load files, and the dialog that tells what became of them. */
export function Upload({ onLoaded }: { onLoaded: () => void }): VNode {
  const { status } = useSession();
  const dialog = useRef<HTMLDialogElement>(null);
  const [loads, setLoads] = useState<Load[]>([]);
  const [isAsking, setAsking] = useState(false);
  const isClosed = status.writes === 'closed';

  const show = (): unknown => dialog.current?.open || dialog.current?.showModal();

  async function send(files: File[], date_order?: string): Promise<void> {
    const settle = (load: Load): void =>
      setLoads((all) => all.map((old) => (old.file === load.file ? load : old)));
    files.forEach((file) => settle({ file, isSending: true }));
    for (const file of files) {
      const headers = {
        'content-type': 'application/octet-stream',
        ...authorization(),
      };
      const url = withQuery('v1/detections', { name: file.name.slice(0, 200), date_order });
      const load: Load = await request<Receipt>(url, { method: 'POST', headers, body: file }).then(
        (receipt) => ({ file, receipt }),
        (error: ApiError) => ({ file, error }),
      );
      settle(load);
      if (load.receipt) onLoaded();
      // The dialog may have been closed meanwhile.
      if (!load.receipt || load.receipt.rejected > 0 || load.receipt.warnings) show();
      if (load.error?.status === 401) {
        token.current = '';
        files.slice(files.indexOf(file) + 1).forEach((unsent) => settle({ file: unsent }));
        return setAsking(true);
      }
    }
  }

  function take(files: File[]): void {
    if (files.length === 0) return;
    setLoads((all) => [...all, ...files.map((file) => ({ file }))]);
    show();
    if (status.writes === 'token' && !token.current) setAsking(true);
    else if (!isClosed) void send(files);
  }

  function onToken(): void {
    setAsking(false);
    void send(loads.flatMap(({ file, receipt }) => (receipt ? [] : [file])));
  }

  const isOver = useDrop(take);
  const close = (): void => dialog.current?.close();
  return (
    <>
      {!isClosed && (
        <button class="load" onClick={chooseFiles}>
          Load a file
        </button>
      )}
      <input
        id="files"
        type="file"
        multiple
        hidden
        onChange={({ currentTarget }) => {
          take([...(currentTarget.files ?? [])]);
          currentTarget.value = '';
        }}
      />
      {isOver && <div class="drop">{isClosed ? whyClosed(status) : 'Drop to load these detections'}</div>}
      <dialog
        ref={dialog}
        aria-labelledby="loading"
        onClose={() => {
          // The event comes late, and an outcome may have opened the dialog again.
          if (dialog.current?.open) return;
          setLoads((all) => all.filter(({ isSending }) => isSending));
          setAsking(false);
        }}
      >
        <h2 id="loading">Load detections</h2>
        <div aria-live="polite">
          {isClosed && <p class="problem">{whyClosed(status)}</p>}
          {loads.map(({ file, receipt, error }) => (
            <section>
              <h3>{file.name}</h3>
              {receipt && <ReceiptOf receipt={receipt} />}
              {error && (
                <p class="problem">
                  {error.status === 401 ? 'That is not the token.' : forThePage(error.message)}
                </p>
              )}
              {error?.message.includes('day-first') && (
                <p class="actions">
                  <button onClick={() => void send([file], 'month-first')}>Dates are month first</button>
                  <button onClick={() => void send([file], 'day-first')}>Dates are day first</button>
                </p>
              )}
              {!receipt && !error && !isAsking && !isClosed && <progress aria-label="Loading" />}
            </section>
          ))}
        </div>
        {isAsking && <TokenForm action="Load" onGiven={onToken} />}
        <p class="actions">
          {loads.some(({ receipt }) => receipt?.accepted) && (
            <a
              class="button"
              href={hashOf({ view: { kind: 'nation' }, period: { days: 'all' } })}
              onClick={close}
            >
              Show all stored days
            </a>
          )}
          <button onClick={close}>Close</button>
        </p>
      </dialog>
    </>
  );
}
