// Numbers, times and runs in words.

const CENTS = { minimumFractionDigits: 2, maximumFractionDigits: 2 };
const DAY = { day: "numeric", month: "short", timeZone: "UTC" };
const NO_PLAN = { failed: "failed", unfinished: "unfinished" };

export const amount = (number) => number.toLocaleString("en", CENTS).replace(/\.00$/, "");
export const money = (number, currency) => `${amount(number)} ${currency || "points"}`;
export const counted = (count, noun) => `${amount(count)} ${noun}${count === 1 ? "" : "s"}`;
export const capitalised = (text) => text.charAt(0).toUpperCase() + text.slice(1);
export const outcome = ({ cost, status }, currency) =>
  cost === null ? (NO_PLAN[status] ?? "no plan") : money(cost, currency);

/** A time of the shift. Air's has a date, of which the day and the month are enough. */
export function clock(time) {
  const day = (date) => `${new Date(date).toLocaleDateString("en-GB", DAY)} `;
  return time.replace(/^(\d{4}-\d\d-\d\d)T/, (_, date) => day(date));
}

/** A moment on the user's own clock, with its date unless it is today. */
export function moment(timestamp) {
  const time = new Date(timestamp);
  const isToday = time.toDateString() === new Date().toDateString();
  const date = isToday ? {} : { dateStyle: "medium" };
  return time.toLocaleString([], { ...date, timeStyle: "short", hourCycle: "h23" });
}
