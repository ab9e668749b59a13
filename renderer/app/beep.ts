const [BEEP_HZ, BEEP_SECONDS, VOLUME] = [880, 0.2, 0.3];

/** Returns how to stop. */
export function beepEvery(milliseconds: number): () => void {
  const audio = new AudioContext();
  const volume = new GainNode(audio, { gain: VOLUME });
  volume.connect(audio.destination);
  function beep() {
    const tone = new OscillatorNode(audio, { frequency: BEEP_HZ, type: 'triangle' });
    tone.connect(volume);
    tone.start();
    tone.stop(audio.currentTime + BEEP_SECONDS);
  }
  beep();
  const timer = setInterval(beep, milliseconds);
  return () => {
    clearInterval(timer);
    void audio.close();
  };
}
