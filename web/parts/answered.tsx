import type { ComponentChildren, VNode } from 'preact';
import { doubtOf, isEmpty, type Answer } from '../answer.js';

interface Props {
  answer: Answer<unknown>;
  /** As in "the alerts". */
  what: string;
}

/** Says that an answer is on its way, has failed or lacks its data. A sound one needs no word. */
export function Doubt({ answer, what }: Props): VNode | null {
  const doubt = doubtOf(answer, what);
  if (!doubt) return null;
  return (
    <p class="doubt" data-state={answer.error ? 'failed' : answer.state}>
      {doubt}
    </p>
  );
}

/** Draws `children` if there is something, says `none` if there truly is nothing, and otherwise says why it cannot tell. */
export function Answered<Data>({
  answer,
  what,
  none,
  children,
}: Props & { answer: Answer<Data>; none?: string; children: (data: Data) => ComponentChildren }): VNode {
  const isNone = none !== undefined && isEmpty(answer);
  return (
    <>
      <Doubt answer={answer} what={what} />
      {isNone && !answer.error && <p data-state="none">{none}</p>}
      {!isNone && answer.state === 'known' && children(answer.data)}
    </>
  );
}

/** For a section that is left out when it has nothing to say. A failure is something to say. */
export const isWorthShowing = (answer: Answer<unknown>): boolean =>
  answer.error !== undefined || (answer.state !== 'loading' && !isEmpty(answer));
