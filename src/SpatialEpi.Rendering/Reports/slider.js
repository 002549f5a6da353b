for (const slider of document.querySelectorAll(".slider")) {
  const frames = slider.querySelectorAll("img");
  const [button, range, label] = slider.querySelector(".controls").children;
  let timer = null;
  const show = index => {
    frames.forEach((frame, i) => { frame.hidden = i !== index; });
    range.value = index;
    label.textContent = frames[index].alt;
  };
  const play = playing => {
    clearInterval(timer);
    timer = playing ? setInterval(() => show((range.valueAsNumber + 1) % frames.length), 150) : null;
    button.textContent = playing ? "Pause" : "Play";
  };
  button.addEventListener("click", () => play(timer === null));
  range.addEventListener("input", () => { play(false); show(range.valueAsNumber); });
}
addEventListener("beforeprint", () => document.querySelectorAll("details").forEach(details => { details.open = true; }));
