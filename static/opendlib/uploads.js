// Sending a file in pieces. After any break, the library is asked where to go on from.

const PIECE_BYTES = 8 * 1024 * 1024;
const STALLED_MS = 60_000;
const LONGEST_WAIT_MS = 15_000;

export class Refused extends Error {}

// XMLHttpRequest, because fetch reports no progress of an upload.
function request(method, url, headers, body, onProgress = () => {}) {
  return new Promise((resolve, reject) => {
    const call = new XMLHttpRequest();
    let watch;
    call.open(method, url);
    call.responseType = "json";
    for (const [name, value] of Object.entries(headers)) call.setRequestHeader(name, value);
    call.upload.onprogress = ({ loaded, total }) => {
      clearTimeout(watch);
      if (loaded < total) watch = setTimeout(() => call.abort(), STALLED_MS);
      onProgress(loaded);
    };
    call.onloadend = () => {
      clearTimeout(watch);
      if (call.status === 0 || call.status >= 500) reject(new Error("unreachable"));
      else if (!call.response || call.response.problem) reject(new Refused(call.response?.problem ?? ""));
      else resolve(call.response);
    };
    call.send(body);
  });
}

// Resolves with the library's last reply. Only a refusal ends it early.
export async function upload(file, address, token, { onProgress, onRetry }) {
  const headers = { "X-CSRFToken": token };
  const facts = new URLSearchParams({ name: file.name, size: file.size, mark: file.lastModified });
  for (let wait = 500; ; wait = Math.min(wait * 2, LONGEST_WAIT_MS)) {
    try {
      const { url, ...started } = await request("POST", await address(), headers, facts);
      let reply = started;
      while (!reply.files) {
        const { offset } = reply;
        const piece = file.slice(offset, offset + PIECE_BYTES);
        const report = (loaded) => onProgress(offset + loaded);
        reply = await request("PATCH", url, { ...headers, "Upload-Offset": offset }, piece, report);
        wait = 250;
      }
      return reply;
    } catch (error) {
      if (error instanceof Refused) throw error;
      onRetry();
      await new Promise((resolve) => setTimeout(resolve, wait));
    }
  }
}
