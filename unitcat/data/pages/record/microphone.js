// The microphone: opening the one that was chosen, handing on its samples, and noticing when it goes.
const UNPROCESSED = {echoCancellation: false, noiseSuppression: false, autoGainControl: false, voiceIsolation: false};

export class Microphone {
  constructor(onSamples, onLost) {
    Object.assign(this, {onSamples, onLost, context: null, track: null});
    setInterval(() => this.track?.readyState === "ended" && this.lose(), 200);  // not every end has an event
  }

  lose() {
    this.track = null;
    this.onLost();
  }

  // Opens the device `chosen`, or else the one that was chosen last. Returns what the user should be told.
  async open(chosen) {
    if (!navigator.mediaDevices) throw new Error("browsers allow it only at 127.0.0.1, at localhost, or over HTTPS");
    this.track?.stop();
    this.context?.close();
    this.context = this.track = null;
    const ask = deviceId => navigator.mediaDevices.getUserMedia({audio: {...UNPROCESSED, deviceId}});
    const wanted = chosen ?? localStorage.microphone;
    let isMissing = false;
    const stream = await ask(wanted ? {exact: wanted} : undefined).catch(error => {
      if (chosen || !wanted || error.name === "NotAllowedError") throw error;
      isMissing = true;
      return ask();
    });
    if (chosen) localStorage.microphone = chosen;
    const [track] = stream.getAudioTracks(), settings = track.getSettings();
    this.context = new AudioContext({sampleRate: settings.sampleRate});  // its own, so nothing is resampled
    await this.context.audioWorklet.addModule("capture.js");
    const capture = new AudioWorkletNode(this.context, "capture", {numberOfOutputs: 0});
    capture.port.onmessage = ({data}) => this.onSamples(data);
    this.source = this.context.createMediaStreamSource(stream);
    this.source.connect(capture);
    this.track = track;
    track.addEventListener("ended", () => this.track === track && this.lose());
    if (isMissing) return `The microphone that you chose is not there, so this is “${track.label}”.`;
    const isProcessed = Object.keys(UNPROCESSED).some(name => settings[name]);
    return isProcessed ? "This browser keeps its noise or gain processing on. Another may give a better voice." : "";
  }
}
