const $ = id => document.getElementById(id);
const LONGEST = 60;  // seconds
const UNPROCESSED = {echoCancellation: false, noiseSuppression: false, autoGainControl: false, voiceIsolation: false};
let view = null;  // what the server last said of the prompt on the screen
let state = "busy";  // or "ready", or "recording"
let context = null, track = null, pieces = [], peak = 0;
let unsaved = null;  // a take that the server has not yet confirmed

function show(newState, status = "") {
  document.body.dataset.state = state = newState;
  $("status").textContent = status;
  $("verb").textContent = state === "recording" ? "Stop" : view?.take ? "Record again" : "Record";
  const idle = state === "ready" && view, free = idle && !unsaved;
  $("record").disabled = !(free || state === "recording");
  $("play").disabled = !(free && view.take);
  $("back").disabled = !(free && view.number > 0);
  $("next").disabled = !(free && (view.number + 1 < view.count || view.waiting > !view.take));
  $("swap").disabled = !(free && view.earlier);
  $("microphone").disabled = !free;
  $("retry").hidden = $("retry").disabled = !(idle && unsaved);
  if (!view) return;
  $("place").textContent = `Sentence ${view.number + 1} of ${view.count}`;
  $("sentence").textContent = view.text;
  $("faults").replaceChildren(...Object.entries(state === "ready" ? view.faults : {}).map(([kind, advice]) => {
    const item = Object.assign(document.createElement("li"), {textContent: advice});
    item.dataset.kind = kind;
    return item;
  }));
  $("coverage").value = view.diphones / view.wanted;
  $("totals").textContent = `${view.count - view.waiting} recorded, ${view.minutes.toFixed(1)} minutes of speech. `
    + `They cover ${view.diphones} of the ${view.wanted} pairs of sounds (diphones) in the script.`;
}

function rest() {
  const saved = view?.take && !unsaved ? `Saved as ${view.take}.` : "";
  show("ready", view?.waiting === 0 && saved ? `${saved} That completes the script.` : saved);
}

async function load(path, options, status) {
  $("audio").pause();
  $("problem").textContent = "";
  show("busy", status);
  let answer = null;
  try {
    answer = await fetch(path, options);
    const found = await answer.json();
    if (answer.ok) view = found;
    else $("problem").textContent = found.error.message;
  } catch {
    $("problem").textContent = "The recorder does not answer. Is it still running, at this address?";
  }
  return answer?.status;
}

async function go(path, options) {
  await load(path, options);
  rest();
}

async function save() {
  const path = `takes/${view.number}?rate=${unsaved.rate}&fingerprint=${view.fingerprint}`;
  const status = await load(path, {method: "PUT", body: unsaved.samples}, "Saving and checking…");
  if ([200, 400, 409, 413].includes(status)) unsaved = null;  // saved, or refused for good
  else $("problem").append(" This page still holds the take: put that right, and save it again.");
  rest();
}

function hear({data}) {
  peak = data.reduce((most, sample) => Math.max(most, Math.abs(sample)), 0.99 * peak);
  $("level").value = 20 * Math.log10(peak + 1e-6);
  if (state === "recording" && pieces.push(data) * data.length >= LONGEST * context.sampleRate) stop();
}

async function openMicrophone(deviceId) {
  if (!navigator.mediaDevices) throw new Error("browsers allow it only at 127.0.0.1, at localhost, or over HTTPS");
  track?.stop();
  await context?.close();
  context = track = null;
  const stream = await navigator.mediaDevices.getUserMedia({audio: {...UNPROCESSED, deviceId: deviceId && {exact: deviceId}}});
  const [opened] = stream.getAudioTracks(), settings = opened.getSettings();
  context = new AudioContext({sampleRate: settings.sampleRate});  // the microphone's own, so nothing is resampled
  await context.audioWorklet.addModule("capture.js");
  const capture = new AudioWorkletNode(context, "capture", {numberOfOutputs: 0});
  capture.port.onmessage = hear;
  context.createMediaStreamSource(stream).connect(capture);
  track = opened;
  const inputs = (await navigator.mediaDevices.enumerateDevices()).filter(device => device.kind === "audioinput");
  $("microphone").replaceChildren(...inputs.map(device => new Option(device.label, device.deviceId)));
  $("microphone").value = settings.deviceId;
  $("choice").hidden = false;
  if (Object.keys(UNPROCESSED).some(name => settings[name])) {
    $("problem").textContent = "This browser keeps its noise or gain processing on. Another may give a better voice.";
  }
}

async function withMicrophone(deviceId) {
  show("busy", "Opening the microphone…");
  try {
    await openMicrophone(deviceId);
  } catch (error) {
    $("problem").textContent = `The microphone cannot be opened: ${error.message}.`;
  }
  rest();
}

async function start() {
  $("audio").pause();
  $("problem").textContent = "";
  if (track?.readyState !== "live") await withMicrophone();
  if (track?.readyState !== "live") return;
  pieces = [];
  show("recording", "Recording…");
}

function stop() {
  unsaved = {samples: new Blob(pieces), rate: context.sampleRate};
  pieces = [];
  save();
}

const ACTIONS = {
  record: () => state === "recording" ? stop() : start(),
  play() {
    $("audio").src = `takes/${view.number}?at=${Date.now()}`;
    $("audio").play().catch(() => {});  // a later key may stop it before it starts
  },
  back: () => go(`prompts/${view.number - 1}`),
  next: () => go(`prompts/${view.number + 1 < view.count ? view.number + 1 : "next"}`),
  swap: () => go(`takes/${view.number}/swap`, {method: "POST"}),
  retry: save,
};
const KEYS = {" ": "record", p: "play", arrowleft: "back", arrowright: "next", enter: "next", u: "swap", s: "retry"};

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
addEventListener("beforeunload", event => (unsaved || state === "recording") && event.preventDefault());
$("microphone").addEventListener("change", () => {
  $("microphone").blur();  // which gives the keys back to the page
  withMicrophone($("microphone").value);
});
go("prompts/next");
