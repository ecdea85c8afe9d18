// The import pages: folders and a progress bar for the upload, and a preview that follows its
// choices. Without this script they work by their buttons.

const MOST_FILES = 900;

const parsed = (html) => new DOMParser().parseFromString(html, "text/html");

function enhanceUpload(form) {
  const [files, folder] = form.querySelectorAll("input[type=file]");
  const [bar, status] = form.querySelectorAll("progress, [role=status]");
  folder.parentElement.hidden = false;
  form.addEventListener("submit", (event) => {
    const chosen = [...files.files, ...folder.files];
    if (!chosen.length) return;
    event.preventDefault();
    status.textContent = chosen.length > MOST_FILES ? folder.dataset.tooMany : "";
    if (status.textContent) return;
    // The server is told only a file's last name.
    const body = new FormData(form);
    body.set("paths", JSON.stringify(chosen.map((file) => file.webkitRelativePath || file.name)));
    const request = new XMLHttpRequest();
    request.upload.onprogress = ({ loaded, total }) => (bar.value = loaded / total);
    request.onloadend = () => {
      if (request.status === 200 && request.responseURL !== location.href) {
        location.assign(request.responseURL);
        return;
      }
      const problem = parsed(request.responseText).querySelector(".problem");
      status.textContent = problem?.textContent ?? form.dataset.lost;
      bar.hidden = true;
      event.submitter.disabled = false;
    };
    request.open("POST", location.href);
    request.send(body);
    bar.hidden = false;
    event.submitter.disabled = true;
  });
}

function followChoices(form) {
  let latest = 0;
  form.addEventListener("change", async ({ target }) => {
    if (target.tagName !== "SELECT" || target.name === "authority") return;
    if (target.name === "encoding") return form.requestSubmit(); // the headings may change too
    const turn = ++latest;
    const response = await fetch(location.href, { method: "POST", body: new FormData(form) });
    const outlook = parsed(await response.text()).getElementById("outlook");
    if (outlook && turn === latest) form.querySelector("#outlook").replaceChildren(...outlook.children);
  });
}

const [upload, preview] = ["upload", "preview"].map((id) => document.getElementById(id));
if (upload) enhanceUpload(upload);
if (preview) followChoices(preview);
