import { answering } from '../../lib/support/thread.js';
import { UploadReader } from './upload-reader.js';

const reader = new UploadReader();

export default answering<Parameters<UploadReader['read']>[0] | 'next', unknown>((call) =>
  call === 'next' ? reader.next() : reader.read(call),
);
