import { messageOf } from "../../../lib/core/errors";
import { propertiesOf } from "../../../lib/core/values";
import type { Values } from "../read-values";
import type { TestAnswer } from "../routes";
import type { Red } from "./red";

export function failedTest(error: unknown): TestAnswer {
  return { ok: false, message: messageOf(error) };
}

/** Adds an admin route for a form. It needs write permission, and `refuse` answers a failure. */
export function addPostRoute(
  { httpAdmin, auth }: Red,
  route: string,
  answer: (body: Values) => Promise<object>,
  refuse: (error: unknown) => object,
): void {
  httpAdmin.post(
    `/${route}`,
    auth.needsPermission("serial-radio.write"),
    ({ body }, response) =>
      void answer(propertiesOf(body))
        .catch(refuse)
        .then((each) => response.json(each)),
  );
}
