import { SdmKeeper, type KeptSdmResult } from "../../lib/bridge";
import { RadioError } from "../../lib/core/errors";
import type { TaitDriver } from "../../lib/tait";
import { Folders, letMessagesArrive, type NodeContext, type NoFields } from "../framework";

type Context = Omit<NodeContext<TaitDriver, NoFields, NoFields>, "settings">;

const FOLDERS = new Folders(
  "sdm-send",
  "tait-sdm-send",
  () => "They are the SDMs of a node that is gone, or no longer keeps any.",
);

export function summarise({ to, delivery }: KeptSdmResult): string {
  return `${to}: ${delivery}`;
}

/** The store of a `tait-sdm-send` that has `keepSeconds`. */
export function keepSdms(context: Context, keepSeconds: number): SdmKeeper | undefined {
  if (keepSeconds === 0) return void FOLDERS.lookAround(context);
  const directory = FOLDERS.use(context);
  const keeper = new SdmKeeper({
    driver: context.driver,
    directory,
    keepSeconds,
    onFault: context.report,
    onLost: context.warn,
    onRestored(message, outcome) {
      if (outcome instanceof RadioError) return context.report(outcome, message);
      context.show(summarise(outcome));
      context.send({ ...message, payload: outcome });
    },
  });
  context.beforeConnectionCloses(() => keeper.finish());
  context.onClose(async () => {
    await Promise.all([keeper.finish(), letMessagesArrive()]);
    await keeper.close(!context.isRemoved());
    FOLDERS.leave(context, directory, keeper.count);
  });
  return keeper;
}
