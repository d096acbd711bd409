// Asks for the next drawing once the last one is on screen. A hidden tab asks for none.

const LONGEST_REST = 5000; // milliseconds
const PATIENCE = 6000; // until a request counts as lost

const painted = () => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));

export default function ({ data, parentElement, setStateValue }) {
  const pace = (parentElement.pace ??= {});
  pace.send = () => setStateValue("asked", Date.now());
  if (pace.drawing === data.drawing) return;
  pace.drawing = data.drawing;
  clearTimeout(pace.timer);

  function askIn(delay) {
    pace.timer = setTimeout(() => {
      if (!parentElement.isConnected) return;
      pace.asked = performance.now();
      pace.send();
      askIn(Math.max(PATIENCE, 2 * data.interval));
    }, delay);
  }

  painted().then(() => {
    if (pace.drawing !== data.drawing) return;
    const took = pace.asked ? performance.now() - pace.asked : data.interval / 2;
    pace.asked = 0;
    askIn(Math.max(data.interval - took, Math.min(data.rest * took, LONGEST_REST)));
  });
}
