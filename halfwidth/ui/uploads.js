// Watches the drop boxes that have been replaced. One may still have a file on its way, which only
// the browser knows: it is shown while it has, and given up once none has.
const PAUSE = 100; // milliseconds

export default function ({ data, setTriggerValue }) {
  const look = () => {
    const waiting = Object.entries(data.read).filter(([number, read]) => {
      const box = document.querySelector(`.st-key-upload-${number}`);
      const isWaiting = box?.querySelectorAll('[data-testid="stFileChip"]').length > read;
      box?.toggleAttribute("data-waiting", isWaiting);
      return isWaiting;
    });
    if (!waiting.length) {
      clearInterval(timer);
      setTriggerValue("done", Object.keys(data.read).map(Number));
    }
  };
  const timer = setInterval(look, PAUSE);
  return () => clearInterval(timer);
}
