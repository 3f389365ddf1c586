import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Answer } from './answer.js';
import type { Status } from './api.js';
import { useJson } from './hooks.js';
import { TokenForm } from './parts/token-form.js';
import { authorization, token } from './token.js';

export interface Private<Data> {
  answer: Answer<Data>;
  /** Asks for the token. While there is one, show it in place of the answer. */
  gate: VNode | null;
  reload: () => void;
}

/** Reads what only those who may write can see. Without a URL it asks for nothing. */
export function usePrivate<Data>(
  url: string | undefined,
  writes: Status['writes'],
  revision = 0,
): Private<Data> {
  const [reloads, setReloads] = useState(0);
  const reload = (): void => setReloads((count) => count + 1);
  const lacksToken = writes === 'token' && !token.current;
  const answer = useJson<Data>(lacksToken ? undefined : url, revision + reloads, { headers: authorization });
  const isRefused = answer.error?.status === 401;
  const gate = (
    <>
      {isRefused && (
        <p class="problem" role="alert">
          That is not the token.
        </p>
      )}
      <TokenForm action="Show" onGiven={reload} />
    </>
  );
  return { answer, reload, gate: url !== undefined && (lacksToken || isRefused) ? gate : null };
}
