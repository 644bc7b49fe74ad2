// What the bridge publishes of the things that its radio hears.
import type { TaitPosition, TaitSdm } from "../../tait";

export type ReceivedSdm = Omit<TaitSdm, "data"> & { readonly hex?: string };

export interface Emergency {
  readonly id: string;
  readonly source: "call" | "sdm" | "position" | "mode";
  readonly active: boolean;
  readonly from: string | null;
  readonly time: string;
  readonly text?: string;
  readonly position?: TaitPosition;
}

export function receivedOf({ data, id, from, text, receivedAt, ...rest }: TaitSdm): ReceivedSdm {
  const isPlainText = /^[ -~]*$/.test(text);
  return {
    id,
    from,
    text,
    receivedAt,
    ...rest,
    ...(!isPlainText && { hex: data.toString("hex") }),
  };
}

export function emergencyOf({ id, from, text, receivedAt: time, position }: TaitSdm): Emergency {
  const common = { id, active: true, from, time };
  if (!position) return { ...common, source: "sdm", text };
  return { ...common, source: "position", from: from ?? position.unit, position };
}

/** The topic level for a unit. What comes from the air is used only if it is letters and digits. */
export function identityOf({ from, position }: TaitSdm): string {
  const isSafe = (each: string | null | undefined): boolean =>
    /^[A-Za-z0-9]{1,16}$/.test(each ?? "");
  return [from, position?.unit].find(isSafe)?.toUpperCase() ?? "unknown";
}
