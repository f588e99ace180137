import {Microphone} from "./microphone.js";

const $ = id => document.getElementById(id);
const MAX_SECONDS = 60;
let view = null;  // what the server last said of the prompt on the screen
let state = "busy";  // or "ready", or "recording"
let pieces = [], peak = 0, opening = null;
let unsaved = null;  // a take that the server has not yet confirmed

// What the page shows

function describeTake() {
  if (!view.shown) return view.takes ? `No take is in use, but ${view.takes} can be brought back.` : "";
  const which = `This is take ${view.shown} of ${view.takes}`;
  if (view.shown === view.used) return `${which}, and it is in use.`;
  return `${which}. Take ${view.used} has less wrong with it, so that one is in use.`;
}

function describeWhatIsLeft() {
  const count = view.flawed.length;
  const warnings = count === 1 ? "1 take has a warning." : `${count} takes have warnings.`;
  if (view.waiting) return count ? warnings : "";
  return count ? `Every sentence has been read, but ${warnings}` : "That completes the script.";
}

function showButtons() {
  const idle = state === "ready" && view, free = idle && !unsaved;
  $("verb").textContent = state === "recording" ? "Stop" : view?.takes ? "Record again" : "Record";
  $("record").disabled = !(free || state === "recording");
  $("play").disabled = !(free && view.shown);
  $("back").disabled = !(free && view.number > 0);
  $("next").disabled = !(free && (view.number + 1 < view.count || view.waiting || view.flawed.length));
  $("swap").disabled = !(free && view.takes > (view.shown ? 1 : 0));
  $("microphone").disabled = !free;
  $("keep").hidden = $("keep").disabled = !(free && view.shown !== view.used);
  $("flawed").hidden = $("flawed").disabled = !(free && view.flawed.length);
  $("held").hidden = $("retry").disabled = !(idle && unsaved);
  $("about").hidden = !free;
}

function show(newState, status = "") {
  document.body.dataset.state = state = newState;
  $("status").textContent = status;
  showButtons();
  if (!view) return;
  $("place").textContent = `Sentence ${view.number + 1} of ${view.count}`;
  $("sentence").textContent = view.text;
  $("take").textContent = describeTake();
  $("note").textContent = view.note;
  $("faults").replaceChildren(...Object.entries(view.faults).map(([kind, advice]) => {
    const item = Object.assign(document.createElement("li"), {textContent: advice});
    item.dataset.kind = kind;
    return item;
  }));
  $("coverage").value = view.diphones / view.wanted;
  $("totals").textContent = `${view.count - view.waiting} recorded, ${view.minutes.toFixed(1)} minutes of speech. `
    + `They cover ${view.diphones} of the ${view.wanted} pairs of sounds (diphones) in the script.`;
  $("left").textContent = state === "ready" && !unsaved ? describeWhatIsLeft() : "";
}

// Talking to the recorder

const SILENT = "The recorder does not answer. If it has stopped, start it again, and open its link in a new tab.";
const RESTARTED = "The recorder has been started again. Open its new link in a new tab, and this page will work again.";

async function ask(path, options) {
  $("audio").pause();
  $("problem").textContent = "";
  const answer = await fetch(path, options).catch(() => { throw new Error(SILENT); });
  if (answer.ok) return answer;
  const why = await answer.json().then(found => found.error.message, () => answer.statusText);
  const message = answer.status === 403 ? RESTARTED : `The recorder refused: ${why}.`;
  throw Object.assign(new Error(message), {status: answer.status});
}

function complain(error) {
  $("problem").textContent = error.message;
}

async function go(path, options) {
  show("busy");
  await ask(path, options).then(async answer => view = await answer.json()).catch(complain);
  show("ready");
}

async function save() {
  show("busy", "Saving and checking…");
  try {
    view = await (await ask(`takes/${view.fingerprint}?rate=${unsaved.rate}`, {method: "PUT", body: unsaved.samples})).json();
    unsaved = null;
    show("ready", view.shown === view.used ? `Saved as ${view.id}.` : "Saved, but not in use.");
  } catch (error) {
    if (error.status === 422) unsaved = null;  // too short to hold any speech
    complain(error);
    show("ready", "Not saved.");
  }
}

async function play() {
  const sound = await (await ask(`takes/${view.fingerprint}/${view.shown}`)).blob();
  if (state !== "ready") return;  // or it would be heard in the next take
  URL.revokeObjectURL($("audio").src);
  $("audio").src = URL.createObjectURL(sound);
  await $("audio").play().catch(error => error.name === "AbortError" || complain(error));  // a key may stop it
}

function download() {
  const {samples, rate} = unsaved, floatMono = 0x10003, bitsAndBlock = 0x200004;
  const header = ["RIFF", Uint32Array.of(36 + samples.size), "WAVEfmt ", Uint32Array.of(16, floatMono, rate, 4 * rate, bitsAndBlock),
                  "data", Uint32Array.of(samples.size)];
  const href = URL.createObjectURL(new Blob([...header, samples], {type: "audio/wav"}));
  Object.assign(document.createElement("a"), {href, download: `sentence_${view.number + 1}.wav`}).click();
}

// Each start of the recorder has a new secret in its link. A page that was left open learns it from the new one.
const tabs = new BroadcastChannel("link");
tabs.postMessage(location.pathname);
tabs.onmessage = ({data}) => {
  history.replaceState(null, "", data);
  if ([SILENT, RESTARTED].includes($("problem").textContent)) $("problem").textContent = "";
};

// Recording

function hear(samples) {
  peak = samples.reduce((most, sample) => Math.max(most, Math.abs(sample)), 0.99 * peak);
  $("level").value = 20 * Math.log10(peak + 1e-6);
  if (state === "recording" && pieces.push(samples) * samples.length >= MAX_SECONDS * microphone.context.sampleRate) stop();
}

function lose() {
  microphone.source.disconnect();
  $("level").value = -60;
  $("input").textContent = "The microphone has been lost. Connect it, and press Space.";
  if (state === "recording") stop();
}

const microphone = new Microphone(hear, lose);

async function listen(chosen) {
  $("input").textContent = "Waiting for the microphone…";
  try {
    const notice = await microphone.open(chosen);
    const {context} = microphone;  // which a browser may keep suspended until the page has been touched
    context.onstatechange = () => $("asleep").hidden = context.state !== "suspended";
    context.onstatechange();
    const inputs = (await navigator.mediaDevices.enumerateDevices()).filter(device => device.kind === "audioinput");
    $("microphone").replaceChildren(...inputs.map(device => new Option(device.label, device.deviceId)));
    $("microphone").value = microphone.track.getSettings().deviceId;
    $("choice").hidden = false;
    $("input").textContent = notice;
  } catch (error) {
    $("input").textContent = `The microphone cannot be opened: ${error.message || error.name}`;
  }
}

async function start() {
  $("audio").pause();
  $("problem").textContent = "";
  show("busy");
  await opening;
  const wasOpen = microphone.track;
  if (!wasOpen) await listen();
  if (!wasOpen && $("input").textContent) return show("ready");  // it is another microphone, or there is none
  await microphone.context.resume();
  pieces = [];
  show("recording", "Recording…");
}

function stop() {
  unsaved = {samples: new Blob(pieces), rate: microphone.context.sampleRate};
  pieces = [];
  save();
}

// Buttons and keys

const ACTIONS = {
  record: () => state === "recording" ? stop() : start(),
  play: () => play().catch(complain),
  back: () => go(`prompts/${view.number - 1}`),
  next: () => go(`prompts/${view.number + 1 < view.count ? view.number + 1 : "next"}`),
  swap: () => go(`takes/${view.fingerprint}/${view.shown > 1 ? view.shown - 1 : view.takes}/offer`, {method: "POST"}),
  keep: () => go(`takes/${view.fingerprint}/${view.shown}/keep`, {method: "POST"}),
  flawed: () => go(`prompts/${view.flawed.find(number => number > view.number) ?? view.flawed[0]}`),
  retry: save,
  download,
  discard() {
    unsaved = null;
    go("prompts/next");
  },
};
const KEYS = {" ": "record", p: "play", arrowleft: "back", arrowright: "next", enter: "next", u: "swap", k: "keep", w: "flawed", s: "retry"};

for (const [id, action] of Object.entries(ACTIONS)) {
  $(id).addEventListener("click", event => {
    if (event.detail) $(id).blur();  // or after a click, Enter would press the same button again
    action();
  });
}
addEventListener("keydown", event => {
  const id = KEYS[event.key.toLowerCase()];
  const isOwn = event.target.matches("select") || (event.key === "Enter" && event.target.matches("button"));
  if (!id || isOwn || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  if (!event.repeat) $(id).click();
});
addEventListener("keyup", event => event.key === " " && event.target.matches("button") && event.preventDefault());
addEventListener("click", () => microphone.context?.resume());
addEventListener("beforeunload", event => (unsaved || state === "recording") && event.preventDefault());
$("microphone").addEventListener("change", () => {
  $("microphone").blur();  // which gives the keys back to the page
  opening = listen($("microphone").value);
});
go("prompts/next");
opening = listen();
