// What the channels were told of a wildfire, and muting it for one. Both are private, as the watch areas are.
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { request, withQuery, type ApiError, type Channel, type Message, type Mute } from '../api.js';
import { capital, dotted, time } from '../format.js';
import { useJson } from '../hooks.js';
import { usePrivate } from '../private.js';
import { useSession } from '../session.js';
import { authorization } from '../token.js';
import { Answered } from './answered.js';
import { Section } from './layout.js';
import { useMore } from './lists.js';

const SPANS = { '1 hour': 1, '4 hours': 4, '12 hours': 12, '1 day': 24, '3 days': 72, '1 week': 168 };
const MOST_MESSAGES = 200;

interface Props {
  wildfireId: string;
  /** In which to give times. */
  zone: string;
}

function Mutes({ wildfireId, zone, channels }: Props & { channels: Channel[] }): VNode {
  const [changes, setChanges] = useState(0);
  const [problem, setProblem] = useState<string>();
  const url = withQuery('v1/mutes', { wildfire_id: wildfireId });
  const mutes = useJson<Mute[]>(url, useSession().revision + changes, { headers: authorization });

  async function change(to: string, init: RequestInit): Promise<void> {
    setProblem(undefined);
    await request(to, { ...init, headers: { ...authorization(), ...(init.headers as object) } }).catch(
      ({ message }: ApiError) => setProblem(message),
    );
    setChanges((count) => count + 1);
  }
  function onSubmit(event: SubmitEvent): void {
    event.preventDefault();
    const form = new FormData(event.target as HTMLFormElement);
    const mute = { channel: form.get('channel'), wildfire_id: wildfireId, hours: Number(form.get('hours')) };
    void change('v1/mutes', {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify(mute),
    });
  }
  const unmute = ({ channel, wildfire_id }: Mute): void =>
    void change(withQuery('v1/mutes', { channel, wildfire_id }), { method: 'DELETE' });

  return (
    <>
      <form class="choices" onSubmit={onSubmit}>
        <select name="channel" aria-label="Channel">
          {channels.map(({ name }) => (
            <option key={name}>{name}</option>
          ))}
        </select>
        <select name="hours" aria-label="For how long">
          {Object.entries(SPANS).map(([label, hours]) => (
            <option key={label} value={hours}>
              {label}
            </option>
          ))}
        </select>
        <button>Mute</button>
      </form>
      <p class="note">
        A mute ends early if the fire comes much closer to a watched place, or in range of a new one.
      </p>
      {problem && (
        <p class="problem" role="alert">
          {problem}
        </p>
      )}
      <div role="status">
        <Answered answer={mutes} what="the mutes" none="It is muted for no channel.">
          {(all) =>
            all.map((mute) => (
              <p class="choices muted" key={`${mute.channel}/${mute.wildfire_id}`}>
                <span>
                  Muted for <b>{mute.channel}</b> until {time(mute.until, zone)}
                  {mute.wildfire_id !== wildfireId && `, with the ${mute.name ?? 'fire that it has joined'}`}
                </span>
                <button aria-label={`Unmute ${mute.channel}`} onClick={() => unmute(mute)}>
                  Unmute
                </button>
              </p>
            ))
          }
        </Answered>
      </div>
    </>
  );
}

function Sent({ wildfireId, zone }: Props): VNode {
  const url = withQuery('v1/messages', { wildfire_id: wildfireId, limit: MOST_MESSAGES });
  const messages = useJson<Message[]>(url, useSession().revision, { headers: authorization });
  const [shown, more] = useMore(5, messages.data?.length ?? 0, 'messages');
  return (
    <>
      <h3>What was sent</h3>
      <Answered answer={messages} what="the messages" none="The log holds no message about it.">
        {(all) =>
          all.slice(0, shown).map(({ id, channel, at, outcome, urgency, note, title, text }) => (
            <details class="message" key={`${channel}/${id}`}>
              <summary>
                {title}
                <small>
                  {dotted(time(at, zone), channel, capital(outcome), urgency === 'urgent' && 'Urgent')}
                </small>
              </summary>
              {note && <p class="note">{capital(note)}</p>}
              <p>{text}</p>
            </details>
          ))
        }
      </Answered>
      {more}
    </>
  );
}

/** The viewer's choice lasts from one view to the next. */
let wasWanted = false;

export function Messages(props: Props): VNode | null {
  const { settings, status, isEmbedded } = useSession();
  const [isWanted, setWanted] = useState(wasWanted);
  const isOffered = settings.has_channels && status.writes !== 'closed' && !isEmbedded;
  const { answer, gate } = usePrivate<Channel[]>(
    isOffered && isWanted ? 'v1/channels' : undefined,
    status.writes,
  );
  if (!isOffered) return null;
  return (
    <Section title="Messages" note="Only those who may load data can see or mute them.">
      <button aria-expanded={isWanted} onClick={() => setWanted((wasWanted = !isWanted))}>
        {isWanted ? 'Hide' : 'Mute, or see what was sent'}
      </button>
      {isWanted &&
        (gate ?? (
          <Answered answer={answer} what="the channels" none="The config has no channel.">
            {(channels) => (
              <>
                <Mutes {...props} channels={channels} />
                <Sent {...props} />
              </>
            )}
          </Answered>
        ))}
    </Section>
  );
}
