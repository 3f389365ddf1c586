import { Type, type Static } from 'typebox';
import { nullable, open } from '../shapes.js';

export const ChannelShape = open({
  name: Type.String(),
  type: Type.String(),
  watch_areas: Type.Array(Type.String()),
});

export const MuteShape = open({
  channel: Type.String(),
  wildfire_id: Type.String(),
  name: nullable(Type.String({ description: "The wildfire's" })),
  created_at: Type.String(),
  until: Type.String({ description: 'It ends sooner if the fire comes much closer to a watched place' }),
});

export const MessageShape = open({
  id: Type.String({ description: 'As its receiver got it' }),
  channel: Type.String(),
  at: Type.String({ description: 'The time of its outcome, or at which it was raised if it has none yet' }),
  outcome: Type.String({ description: 'One of the values of the `outcome` parameter' }),
  note: nullable(
    Type.String({ description: 'Why it was given up, until when it waits, or what it went into' }),
  ),
  kind: Type.String(),
  urgency: Type.String({ description: 'urgent, high, normal or low' }),
  raised_at: Type.String(),
  title: Type.String(),
  text: Type.String(),
  wildfire_ids: Type.Array(Type.String()),
  watch_areas: Type.Array(Type.String()),
  places: Type.Array(open({ area: Type.String(), feature: Type.String(), distance_km: Type.Number() })),
});

export type Channel = Static<typeof ChannelShape>;
export type Mute = Static<typeof MuteShape>;
export type Message = Static<typeof MessageShape>;
