import type { VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';

export interface Download {
  label: string;
  format: string;
  /** A link, or a way to make the file here. */
  from: string | (() => Blob | Promise<Blob | null>);
  /** Without one, the service names the file. */
  name?: string;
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
  function onKeyDown({ key }: KeyboardEvent): void {
    if (key !== 'Escape') return;
    close();
    menu.current?.querySelector('summary')?.focus();
  }
  return (
    <details class="downloads" ref={menu} onKeyDown={onKeyDown}>
      <summary class="button">Download</summary>
      <div class="popup" onClick={close}>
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
            <button onClick={() => void save(file)}>{text}</button>
          );
        })}
      </div>
    </details>
  );
}
