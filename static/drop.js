// data-drop: a form that sends a file as soon as one is dropped anywhere on the page.

const dropForm = document.querySelector("form[data-drop]");
const dropInput = dropForm.querySelector('input[type="file"]');
const dropStatus = dropForm.querySelector('[role="status"]');

function sayOfDrop(words) {
  dropStatus.textContent = words;
  dropStatus.hidden = !words;
}

const carriesFiles = (event) => event.dataTransfer.types.includes("Files");

document.addEventListener("dragover", (event) => {
  if (!carriesFiles(event)) return;
  event.preventDefault();
  sayOfDrop("Let go to load the file.");
});

document.addEventListener("dragleave", (event) => event.relatedTarget || sayOfDrop(""));

document.addEventListener("drop", (event) => {
  if (!carriesFiles(event)) return;
  event.preventDefault();
  if (event.dataTransfer.files.length !== 1) return sayOfDrop("Drop one file at a time.");
  dropInput.files = event.dataTransfer.files;
  const unsaved = [...document.querySelectorAll("input.number")].some((field) => field.value !== field.defaultValue);
  if (unsaved) sayOfDrop("You have typed values that are not saved. Save them first, or press Load to go on without them.");
  else dropForm.requestSubmit();
});

dropForm.addEventListener("submit", () => sayOfDrop(`Loading ${dropInput.files[0].name}…`));
window.addEventListener("pageshow", () => sayOfDrop(""));
