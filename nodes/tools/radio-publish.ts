import { MqttPublisher } from "../../lib/bridge";
import { parseTopic } from "../../lib/bridge/values";
import { invalidInput } from "../../lib/core/errors";
import { isBlank } from "../../lib/core/values";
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
  settings: {
    topic: {
      label: "Topic",
      help: "Blank stands for `msg.topic`.",
      parse: parseTopic,
      placeholder: "msg.topic",
    },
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
    return (_fields, { topic, payload, retain }) => {
      const chosen = settings.topic ?? topic;
      if (isBlank(chosen))
        throw invalidInput("topic is missing. Fill it in, or send it as msg.topic.");
      return publisher.publish(parseTopic(chosen), payload, settings.retain ?? retain === true);
    };
  },
});
