import { Type, type Static } from 'typebox';

export const SHOWN_REJECTIONS = 100;

export const rejection = {
  origin: Type.String(),
  line: Type.Integer(),
  reason: Type.String(),
  raw: Type.String(),
};

export const Receipt = Type.Object({
  read: Type.Integer(),
  accepted: Type.Integer(),
  duplicate: Type.Integer(),
  outside: Type.Integer({ description: 'In no US county' }),
  rejected: Type.Integer(),
  replaced: Type.Integer({ description: 'Stored rows that gave way to better ones' }),
  pruned: Type.Optional(
    Type.Integer({ description: 'Of pruned days, so not stored. Among the duplicates.' }),
  ),
  ungrouped: Type.Optional(Type.Integer({ description: 'From before the last pruning, so in no fire' })),
  rejections: Type.Optional(
    Type.Array(Type.Object(rejection), { description: `The first ${SHOWN_REJECTIONS}` }),
  ),
  warnings: Type.Optional(Type.Array(Type.String())),
});

export type Receipt = Static<typeof Receipt>;
