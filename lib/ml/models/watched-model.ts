import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { InputError, messageOf } from '../../support/errors.js';
import type { Log } from '../../support/log.js';
import type { Clock } from '../../support/time.js';
import { hasColumn } from './frame.js';
import { MODEL_FILE, parseModel, shippedModelPath } from './model-file.js';
import { inputsOf, type Model } from './model.js';

export interface WatchOptions {
  /** A folder whose `NAME/model.json`, if there is one, takes the place of the shipped model. */
  folder?: string;
  /** The columns that the caller can supply. A model that needs another is refused. */
  columns: readonly string[];
  /** How many classes the caller expects: 0 for a number. */
  classCount: number;
  /** Throws to refuse a model for any further reason. */
  check?: (model: Model) => void;
  log: Log;
  clock?: Clock;
}

const LOOK_EVERY_MS = 1000;

function stampOf(path: string): string | undefined {
  try {
    const { ino, size, mtimeMs, ctimeMs } = statSync(path);
    return [ino, size, mtimeMs, ctimeMs].join();
  } catch {
    return undefined;
  }
}

/**
 * A model that follows its file. It looks at the file when asked for the model, at most once a second, so it
 * has nothing to close, and works on network and container mounts, where change events get lost.
 */
export class WatchedModel {
  /** Why the newest file is not in use, if it is not. */
  refusal?: string;
  private model?: Model;
  private lookedAt = -Infinity;
  private readonly paths: string[];
  private stamps = '';

  constructor(
    readonly name: string,
    private readonly options: WatchOptions,
  ) {
    const own = options.folder === undefined ? [] : [join(options.folder, name, MODEL_FILE)];
    this.paths = [...own, shippedModelPath(name)];
  }

  /** The last good model. Undefined only if there has never been one. */
  current(): Model | undefined {
    const now = (this.options.clock ?? Date.now)();
    if (Math.abs(now - this.lookedAt) < LOOK_EVERY_MS) return this.model;
    this.lookedAt = now;
    const stamps = this.paths.map(stampOf);
    if (stamps.join(' ') !== this.stamps) {
      this.stamps = stamps.join(' ');
      this.reload(this.paths.filter((_, index) => stamps[index]));
    }
    return this.model;
  }

  private reload(paths: string[]): void {
    const { log } = this.options;
    this.refusal = undefined;
    for (const path of paths) {
      try {
        const model = this.read(path);
        if (this.model && model.version !== this.model.version)
          log.info(`Model ${this.name} is now ${model.version}.`);
        this.model = model;
        return;
      } catch (error) {
        this.refusal ??= messageOf(error);
        log.warn(
          `${messageOf(error)}${this.model ? ` Model ${this.name} stays at ${this.model.version}.` : ''}`,
        );
        if (this.model) return;
      }
    }
  }

  private read(path: string): Model {
    const { columns, classCount, check } = this.options;
    const model = parseModel(readFileSync(path, 'utf8'), path);
    const unknown = inputsOf(model).filter((name) => !hasColumn(columns, name));
    const unfit = (reason: string): InputError =>
      new InputError(`${path} cannot serve as ${this.name}: ${reason}.`);
    if (unknown.length > 0)
      throw unfit(`it needs ${unknown.join(', ')}, but only ${columns.join(', ')} are known live`);
    if ((model.classes?.length ?? 0) !== classCount) {
      throw unfit(`it must predict ${classCount === 0 ? 'a number' : `${classCount} classes`}`);
    }
    check?.(model);
    return model;
  }
}
