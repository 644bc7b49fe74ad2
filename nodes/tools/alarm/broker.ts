import { AlarmPublisher, type Alarms } from "../../../lib/alarm";
import { parseBrokerUrl } from "../../../lib/bridge/values";
import { invalidInput, messageOf } from "../../../lib/core/errors";
import { isBlank } from "../../../lib/core/values";
import { followPublisher } from "../../framework";
import { type Context, FOLDERS } from "./settings";

/** Two nodes on one prefix would overwrite each other's state, so that "no alarm" could be shown. */
const prefixesInUse = new Set<string>();

function connect(context: Context, alarms: Alarms): () => Promise<void> {
  const { settings, config } = context;
  const broker = context.useBroker();
  const key = `${parseBrokerUrl(broker.url).name} ${settings.prefix}`;
  if (prefixesInUse.has(key)) {
    throw invalidInput(`Another alarm node has the prefix ${settings.prefix}. Give each its own.`);
  }
  const name = typeof config.name === "string" ? config.name : undefined;
  const publisher = new AlarmPublisher({ ...settings, alarms, broker, name });
  prefixesInUse.add(key);
  followPublisher(publisher, context);
  return async () => {
    await publisher.close({ handOver: !context.isRemoved() });
    prefixesInUse.delete(key);
    FOLDERS.leave(context, alarms.directory, publisher.status.waiting);
  };
}

/** Returns the function that disconnects. Whatever is wrong with the broker, the alarms go on. */
export function publishAlarms(context: Context, alarms: Alarms): (() => Promise<void>) | undefined {
  if (isBlank(context.config.broker)) return undefined;
  try {
    return connect(context, alarms);
  } catch (error) {
    const failure = invalidInput(`Alarms are not published. ${messageOf(error)}`);
    context.show(failure.message, "down");
    context.whenFlowsRun(() => context.report(failure));
    return undefined;
  }
}
