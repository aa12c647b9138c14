// Dropping files, and showing progress. The page also works without this script.
const busy = document.getElementById("busy");
const drop = document.querySelector("form.drop");

addEventListener("pageshow", () => (busy.hidden = true));
addEventListener("submit", () => (busy.hidden = false));

addEventListener("click", (event) => {
  const link = event.target.closest("a[href^='/']");
  if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
  busy.hidden = false;
  if ("download" in link.dataset) {
    event.preventDefault();
    download(link.href).finally(() => (busy.hidden = true));
  }
});

// A plain link would leave no way to know when the file is ready.
async function download(address) {
  const response = await fetch(address).catch(() => null);
  const name = response?.headers.get("Content-Disposition")?.match(/filename="?([^";]+)/);
  if (!name) return location.assign(address); // the page there says what went wrong
  const saved = document.createElement("a");
  saved.href = URL.createObjectURL(await response.blob());
  saved.download = name[1];
  saved.click();
}

if (drop) {
  const input = drop.elements.files;
  const measure = () => {
    const size = [...input.files].reduce((sum, file) => sum + file.size, 0);
    input.setCustomValidity(size > drop.dataset.limit * 1e6 ? drop.dataset.tooLarge : "");
  };
  input.addEventListener("change", measure);
  addEventListener("dragover", (event) => {
    event.preventDefault();
    drop.classList.add("over");
  });
  addEventListener("dragleave", () => drop.classList.remove("over"));
  addEventListener("drop", (event) => {
    event.preventDefault();
    drop.classList.remove("over");
    input.files = event.dataTransfer.files;
    measure();
    drop.querySelector("button").focus();
  });
}
