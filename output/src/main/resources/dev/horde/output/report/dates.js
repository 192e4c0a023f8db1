// Dates for the times of a sweep that has a calendar.
//
// A calendar is {startDay, daysPerUnit}, where a day is counted from 1970-01-01. All dates are in UTC, so they are the
// same for every reader.

/* global formatNumber, formatValue, indices */
/* exported dateTickLabels, dateTicks, describeTime, formatDate, formatTime, timeAxis */

const MILLIS_PER_DAY = 86400000;
const DAYS_PER_MONTH = 365.25 / 12;
const MONTH_NAMES = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];
const TICK_DAYS = [1 / 24, 1 / 8, 1 / 4, 1 / 2, 1, 2, 7, 14];
const TICK_MONTHS = [1, 2, 3, 4, 6, ...[1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 5000].map((years) => 12 * years)];

// As in the tables, a time that is just before midnight is taken to be midnight with round-off.
const ROUND_OFF_DAYS = 1e-6;

const dateAt = (calendar, time) =>
  new Date((calendar.startDay + time * calendar.daysPerUnit + ROUND_OFF_DAYS) * MILLIS_PER_DAY);

/** Returns the ISO date of a time, or the number if there is no calendar or no such date. */
function formatDate(calendar, time) {
  const date = calendar && Number.isFinite(time) && dateAt(calendar, time).toJSON();
  return date ? date.split("T")[0] : formatNumber(time);
}

/** Returns a text such as "2026-11-08 (time = 7)", or "time = 7" if there is no calendar. */
const formatTime = (calendar, time) =>
  calendar ? `${formatDate(calendar, time)} (${formatValue("time", time)})` : formatValue("time", time);

/** Returns the end of a title, such as "on 2026-11-08" or "at time 7". */
const describeTime = (calendar, time) => `${calendar ? "on" : "at time"} ${formatDate(calendar, time)}`;

/** Returns the properties of a ChartSpec whose x axis is the time. */
const timeAxis = (calendar) => ({ x: calendar ? "date" : "time", calendarX: calendar });

/** Returns the times of at most about `maxCount` ticks, at whole hours, days, months or years. */
function dateTicks(calendar, low, high, maxCount) {
  const minDays = ((high - low) * calendar.daysPerUnit) / Math.max(2, maxCount);
  const multiples = (step, from, to) =>
    indices(Math.floor(to / step) - Math.floor(from / step) + 1).map((i) => (Math.floor(from / step) + i) * step);
  const monthAt = (time) => 12 * dateAt(calendar, time).getUTCFullYear() + dateAt(calendar, time).getUTCMonth();
  const firstDayOf = (month) => new Date(0).setUTCFullYear(0, month, 1) / MILLIS_PER_DAY - calendar.startDay;
  const dayStep = TICK_DAYS.find((days) => days >= minDays);
  const monthStep = TICK_MONTHS.find((months) => months * DAYS_PER_MONTH >= minDays) ?? TICK_MONTHS.at(-1);
  // Weeks are counted from the start, so that their ticks fall on the dates of weekly outputs.
  const days = dayStep
    ? multiples(dayStep, low * calendar.daysPerUnit, high * calendar.daysPerUnit)
    : multiples(monthStep, monthAt(low), monthAt(high)).map(firstDayOf);
  return days.map((day) => day / calendar.daysPerUnit).filter((time) => time >= low && time <= high);
}

/** Labels ticks as briefly as possible. The year, or an hour's day, follows `separator` where it changes. */
function dateTickLabels(calendar, ticks, separator) {
  const dates = ticks.map((time) => dateAt(calendar, time));
  const month = (date) => MONTH_NAMES[date.getUTCMonth()];
  const year = (date) => String(date.getUTCFullYear());
  const day = (date) => `${date.getUTCDate()} ${month(date)}`;
  const hour = (date) => `${String(date.getUTCHours()).padStart(2, "0")}:00`;
  let [minor, major] = [year, () => ""];
  if (dates.some((date) => date.getUTCHours() !== 0)) [minor, major] = [hour, day];
  else if (dates.some((date) => date.getUTCDate() !== 1)) [minor, major] = [day, year];
  else if (dates.some((date) => date.getUTCMonth() !== 0)) [minor, major] = [month, year];
  return dates.map((date, i) => {
    const changes = major(date) && (i === 0 || major(date) !== major(dates[i - 1]));
    return changes ? minor(date) + separator + major(date) : minor(date);
  });
}
