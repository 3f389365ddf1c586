// The far end of a `Thread` that answers with how many calls came before.
let calls = 0;
export default async () => ({ reply: calls++ });
