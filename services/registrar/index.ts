export { registrar } from './stage.js';
