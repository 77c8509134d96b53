// Calls to the gateway, and the token that they carry.

const TOKEN_KEY = "curbgate.token";
const READ_TIMEOUT_MS = 5_000;
const CHANGE_TIMEOUT_MS = 60_000;

export class ApiError extends Error {
  /** A status of 0 means that no answer came. */
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

export const token = {
  get: () => sessionStorage.getItem(TOKEN_KEY),
  keep: (value) => sessionStorage.setItem(TOKEN_KEY, value),
  forget: () => sessionStorage.removeItem(TOKEN_KEY),
};

export const get = (path) => call("GET", path);
export const post = (path, body = {}) => call("POST", path, JSON.stringify(body));
export const remove = (path) => call("DELETE", path);

async function call(method, path, body) {
  const reads = method === "GET";
  const signal = AbortSignal.timeout(reads ? READ_TIMEOUT_MS : CHANGE_TIMEOUT_MS);
  let response, answer;
  try {
    response = await fetch(path, { method, body, signal, headers: authorization(), cache: "no-store" });
    answer = await response.json();
  } catch {
    const doubt = reads ? "" : " The change may have been made; look before you try again.";
    throw new ApiError(0, `The gateway is not answering.${doubt}`);
  }
  if (!response.ok) throw new ApiError(response.status, answer.error);
  return answer;
}

function authorization() {
  if (token.get() === null) return {};
  // A header holds bytes, and the gateway compares them as UTF-8.
  return { Authorization: `Bearer ${String.fromCharCode(...new TextEncoder().encode(token.get()))}` };
}
