"""Make the starter corpus: synthetic speech from Festival's HTS SLT voice, with its phone times.

    sudo apt-get install festival festvox-us-slt-hts
    python scripts/make_starter.py [FOLDER]

The sentences are those of starter-sentences.txt, beside this file. Ogg Vorbis is used because it decodes
quickly and gives back exactly as many samples as went in, so that the phone times stay true.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import soundfile

from unitcat.dsp.audio import read_audio
from unitcat.files import replacing_folder

HERE = Path(__file__).parent
RATE = 16000
COMPRESSION = 0.5  # from 0, the largest files, to 1
LARGEST = 8_000_000  # bytes


def speak(sentences: dict[str, str], folder: Path) -> None:
    """Have Festival write ID.wav and ID.lab for each sentence."""
    commands = ["(voice_cmu_us_slt_arctic_hts)"]
    for id, text in sentences.items():
        commands += [
            f'(set! utt (utt.synth (Utterance Text "{text}")))',
            f'(utt.save.wave utt "{id}.wav" (quote riff))',
            f'(utt.save.segs utt "{id}.lab")',
        ]
    (folder / "speak.scm").write_text("\n".join(commands))
    subprocess.run(["festival", "--batch", "speak.scm"], cwd=folder, check=True)


def main(target: Path) -> None:
    if target.exists() and not (target / "etc" / "txt.done.data").exists():
        sys.exit(f"{target} exists and is not a starter corpus")
    lines = (HERE / "starter-sentences.txt").read_text().splitlines()
    sentences = {f"starter_{number:04}": text for number, text in enumerate(lines, 1)}
    with tempfile.TemporaryDirectory() as scratch, replacing_folder(target) as draft:
        speak(sentences, Path(scratch))
        for folder in ("wav", "lab", "etc"):
            (draft / folder).mkdir()
        for id in sentences:
            samples, _ = read_audio(Path(scratch, f"{id}.wav"), RATE)
            samples *= min(1, 0.9 / np.abs(samples).max())
            soundfile.write(draft / "wav" / f"{id}.ogg", samples, RATE, compression_level=COMPRESSION)
            (draft / "lab" / f"{id}.lab").write_text(Path(scratch, f"{id}.lab").read_text())
        prompts = "".join(f'( {id} "{text}" )\n' for id, text in sentences.items())
        (draft / "etc" / "txt.done.data").write_text(prompts)
        (draft / "COPYING").write_text((HERE / "starter-copying.txt").read_text())
        size = sum(path.stat().st_size for path in draft.rglob("*") if path.is_file())
        if size > LARGEST:
            sys.exit(f"{size} bytes is over the limit of {LARGEST}: raise COMPRESSION")
    print(f"{target}: {len(sentences)} sentences, {size / 1e6:.2f} MB")


if __name__ == "__main__":
    main(Path(sys.argv[1]) if len(sys.argv) > 1 else HERE.parent / "unitcat" / "data" / "starter")
