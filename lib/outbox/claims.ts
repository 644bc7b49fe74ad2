import { randomBytes } from "node:crypto";
import { RadioError } from "../core/errors";

const TAG_LENGTH = 8;

const claims = new Map<string, Claim>();

/**
 * This process's exclusive use of a folder, and its memory of the ids that were given out from
 * there. That memory outlasts a close, so that an acknowledgement that arrives after a deploy is
 * not mistaken for a new message.
 */
export class Claim {
  private held = false;
  private readonly tag = randomBytes(TAG_LENGTH / 2).toString("hex");
  private readonly knownTags = new Set<string>();

  static take(directory: string): Claim {
    const claim = claims.get(directory) ?? new Claim();
    if (claim.held) {
      const message = `Another outbox already uses ${directory}. Give each its own folder`;
      throw new RadioError("STORAGE", message);
    }
    claims.set(directory, claim);
    claim.held = true;
    return claim;
  }

  static isHeld(directory: string): boolean {
    return claims.get(directory)?.held ?? false;
  }

  release(): void {
    this.held = false;
  }

  /**
   * Ids are random, not counted, so that a copied SD card or a restored backup cannot repeat one.
   */
  newId(): string {
    return `${this.tag}-${randomBytes(12).toString("hex")}`;
  }

  remember(id: string): void {
    this.knownTags.add(id.slice(0, TAG_LENGTH));
  }

  knows(id: string): boolean {
    return this.knownTags.has(id.slice(0, TAG_LENGTH));
  }
}
