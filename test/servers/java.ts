/** A JVM that starts soon and takes little of the machine, at the price of its top speed. */
export const LIGHT_JVM = ['-Xmx384m', '-XX:TieredStopAtLevel=1', '-XX:+UseSerialGC'];
