import type { VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';

export interface Download {
  label: string;
  format: string;
  /** A link, or a way to make the file here. */
  from: string | (() => Blob | Promise<Blob | null>);
  /** Without one, the service names the file. */
  name?: string;
  /** For a file made here, while what it would show is not known. */
  isDisabled?: boolean;
}

async function save({ from, name = '' }: Download): Promise<void> {
  const blob = typeof from === 'string' ? null : await from();
  if (!blob) return;
  const href = URL.createObjectURL(blob);
  Object.assign(document.createElement('a'), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export function Downloads({ files }: { files: readonly Download[] }): VNode {
  const menu = useRef<HTMLDetailsElement>(null);
  const close = (): void => menu.current?.removeAttribute('open');
  useEffect(() => {
    const onPress = ({ target }: Event): unknown => menu.current?.contains(target as Node) || close();
    addEventListener('pointerdown', onPress);
    return () => removeEventListener('pointerdown', onPress);
  }, []);
  // What had the focus is about to be hidden.
  function leave(): void {
    close();
    menu.current?.querySelector('summary')?.focus();
  }
  return (
    <details class="downloads" ref={menu} onKeyDown={({ key }) => key === 'Escape' && leave()}>
      <summary class="button">Download</summary>
      <div class="popup" onClick={leave}>
        {files.map((file) => {
          const text = (
            <>
              {file.label} <small>{file.format}</small>
            </>
          );
          return typeof file.from === 'string' ? (
            <a href={file.from} download={file.name ?? ''}>
              {text}
            </a>
          ) : (
            <button disabled={file.isDisabled} onClick={() => void save(file)}>
              {text}
            </button>
          );
        })}
      </div>
    </details>
  );
}
