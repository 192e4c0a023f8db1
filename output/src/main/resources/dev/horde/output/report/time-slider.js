// A slider that selects a time, with a button that plays through the times.

/* global element, formatTime */
/* exported timeSlider */

const FRAME_MILLIS = 120;

/** Calls `onChange` with an index into `times`, now and at each change. Returns false if there is only one time. */
function timeSlider(times, calendar, state, onChange) {
  const lastIndex = times.length - 1;
  const initialIndex = state.timeIndex < times.length ? state.timeIndex : lastIndex;
  const label = element("output", {}, formatTime(calendar, times[initialIndex]));
  const input = element("input", {
    type: "range",
    min: 0,
    max: lastIndex,
    value: initialIndex,
    ariaLabel: "time",
    oninput: () => moveTo(Number(input.value)),
  });
  const button = element("button", { onclick: () => (timer === null ? play() : pause()) }, "Play");
  let timer = null;

  function moveTo(index) {
    state.timeIndex = index;
    input.value = index;
    label.textContent = formatTime(calendar, times[index]);
    onChange(index);
  }

  function play() {
    button.textContent = "Pause";
    // If the slider is at the end, it starts again from the beginning.
    moveTo(Number(input.value) % lastIndex);
    timer = setInterval(() => {
      if (input.isConnected && state.timeIndex < lastIndex) moveTo(state.timeIndex + 1);
      else pause();
    }, FRAME_MILLIS);
  }

  function pause() {
    clearInterval(timer);
    timer = null;
    button.textContent = "Play";
  }

  onChange(initialIndex);
  return times.length > 1 && element("div.slider", {}, button, input, label);
}
