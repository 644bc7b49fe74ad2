import { MqttPublisher } from "../../lib/bridge";
import { parseTopic } from "../../lib/bridge/values";
import {
  defineNode,
  Folders,
  followPublisher,
  letMessagesArrive,
  TRUE_OR_FALSE,
  words,
} from "../framework";

const FOLDERS = new Folders("publish", "radio-publish");

export const radioPublish = defineNode({
  type: "radio-publish",
  usesBroker: true,
  fields: {
    topic: {
      label: "Topic",
      help: "Where to publish. It holds no `+` or `#`.",
      parse: parseTopic,
      messageProperty: "topic",
      required: true,
    },
  },
  settings: {
    retain: {
      label: "Retain",
      help: "Has the broker keep the last message for new subscribers. By default the message decides.",
      ...TRUE_OR_FALSE,
      placeholder: "msg.retain",
    },
    folder: FOLDERS.setting,
  },
  input: "what to publish",
  outputs: [],
  label: (form) => words("publish", form.value("topic")),
  exclusive: ({ settings }) => FOLDERS.exclusive(settings.folder),
  start(context) {
    const { settings } = context;
    const directory = FOLDERS.use(context, settings.folder);
    const publisher = new MqttPublisher({ broker: context.useBroker(), directory });
    followPublisher(publisher, context);
    context.onClose(async () => {
      await letMessagesArrive();
      await publisher.close({ handOver: !context.isRemoved() });
      FOLDERS.leave(context, directory, publisher.status.waiting);
    });
    return ({ topic }, { payload, retain }) =>
      publisher.publish(topic, payload, settings.retain ?? retain === true);
  },
});
