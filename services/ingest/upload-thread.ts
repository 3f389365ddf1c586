import { columnsOf } from '../../lib/domain/detections/batch.js';
import { answerCalls } from '../../lib/support/thread.js';
import { readUploadHere } from './upload.js';

answerCalls(readUploadHere, ({ batches }) =>
  batches.flatMap(columnsOf).map(({ buffer }) => buffer as ArrayBuffer),
);
