import type { VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { token } from '../token.js';

export function TokenForm({ action, onGiven }: { action: string; onGiven: () => void }): VNode {
  const field = useRef<HTMLInputElement>(null);
  useEffect(() => field.current?.focus(), []);
  function onSubmit(event: SubmitEvent): void {
    event.preventDefault();
    token.current = field.current?.value.trim() ?? '';
    onGiven();
  }
  return (
    <form class="actions" onSubmit={onSubmit}>
      <label>
        The service's token <input ref={field} type="password" autocomplete="off" required />
      </label>
      <button>{action}</button>
    </form>
  );
}
