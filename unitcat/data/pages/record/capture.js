// Runs on the browser's audio thread, and hands the page every sample, with the channels averaged.
registerProcessor("capture", class extends AudioWorkletProcessor {
  process([channels]) {
    if (channels.length) {
      const mean = (_, i) => channels.reduce((sum, channel) => sum + channel[i], 0) / channels.length;
      this.port.postMessage(channels[0].map(mean));
    }
    return true;
  }
});
