import { answerCalls } from '../../lib/support/thread.js';
import { UploadReader } from './upload-reader.js';

const reader = new UploadReader();

answerCalls<Parameters<UploadReader['read']>[0] | 'next', unknown>((call) =>
  call === 'next' ? reader.next() : reader.read(call),
);
