// A canvas gets keys, but no text from an input method, and brings up no keyboard on a phone. So while the program wants
// text, a text area at its caret has the focus. Plain keys are passed on to the canvas, and composed text to `take`.

const [canvas, box] = ["lab", "typing"].map((id) => document.getElementById(id));
let isWanted = false;

export function placeCaret(isTyping, x, y) {
  isWanted = isTyping;
  if (isTyping) Object.assign(box.style, { left: `${x}px`, top: `${y}px` });
  const [from, to] = isTyping ? [canvas, box] : [box, canvas];
  if (document.activeElement === from) to.focus({ preventScroll: true });
}

export function listenForText(take) {
  // The program must not think that it has lost the keyboard.
  addEventListener("blur", (event) => event.relatedTarget === box && event.stopPropagation(), true);
  // Safari shows a keyboard only during a touch.
  addEventListener("touchend", () => isWanted && (canvas.focus(), box.focus({ preventScroll: true })));
  for (const type of ["keydown", "keyup"]) {
    box.addEventListener(type, (event) => {
      event.stopPropagation();
      if (event.isComposing || event.keyCode === 229 || ["Dead", "Unidentified"].includes(event.key)) return;
      event.preventDefault();
      const { key, code, location, repeat, ctrlKey, shiftKey, altKey, metaKey } = event;
      canvas.dispatchEvent(new KeyboardEvent(type, { key, code, location, repeat, ctrlKey, shiftKey, altKey, metaKey }));
    });
  }
  const handOver = (event) => {
    box.classList.toggle("composing", Boolean(event.isComposing));
    if (event.isComposing || !box.value) return;
    take(box.value);
    box.value = "";
  };
  box.addEventListener("input", handOver);
  box.addEventListener("compositionend", handOver);
}
