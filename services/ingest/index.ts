export { SMALL_UPLOAD_BYTES, isSmallUpload, readUpload, type ReadUpload } from './upload.js';
export type { Upload } from './upload-reader.js';
export { countUnkept, rejectedWarnings } from './kept-rejections.js';
export { sortLoad, type Load } from './load.js';
export { listOptionsOf } from './named-columns.js';
export * from './read.js';
export { readSettings } from './read-settings.js';
export { forgetRejection, listRejections, type KeptRejection } from './rejections.js';
export { ingest, withCounties } from './stage.js';
export {
  pretendToRemove,
  removalWarnings,
  removeFrom,
  removeRows,
  type Removal,
  type Remover,
} from './remove.js';
