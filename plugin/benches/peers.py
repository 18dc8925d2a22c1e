"""Times Segue, Faust and Vital on one patch, in one run: `cargo xtask bench --peers`.

The patch is sixteen held notes at 48 kHz. Each is two saws, times the unison, through a 12 dB
low-pass that an envelope sweeps, then a loudness envelope. docs/performance.md says what each
peer is granted.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import dawdreamer
import mido
import vita

SAMPLE_RATE = 48_000
BLOCK = 256
KEYS = [36 + 3 * step for step in range(16)]
ROUNDS = 12


@dataclass
class Job:
    """Some work, and how many seconds of one voice it plays."""

    run: Callable[[], object]
    voice_seconds: float
    best: float = float("inf")

    def time(self) -> None:
        """Runs it, and keeps the fewest CPU nanoseconds a voice and sample."""
        before = processor_seconds()
        self.run()
        spent = processor_seconds() - before
        self.best = min(self.best, 1e9 * spent / (self.voice_seconds * SAMPLE_RATE))


def processor_seconds() -> float:
    """Of this process and its children. Windows does not count children, so there it is the clock."""
    if os.name == "nt":
        return time.perf_counter()
    times = os.times()
    return time.process_time() + times.children_user + times.children_system


def segue(program: str, unison: int, folder: Path) -> Job:
    """The whole command, from its start to the finished WAV file."""
    strikes, held_seconds = 12, 15
    song = mido.MidiFile(ticks_per_beat=1)
    track = song.add_track()
    for _ in range(strikes):
        track += [mido.Message("note_on", note=key, velocity=100) for key in KEYS]
        track.append(mido.MetaMessage("marker", time=2 * held_seconds))
        track += [mido.Message("note_off", note=key) for key in KEYS]
    song.save(folder / "chords.mid")

    patch = "osc2_level=100 osc2_fine=7 filter_cutoff=500 filter_q=2 filter_env=3 env2_decay=19"
    patch += "".join(f" osc{n}_unison={unison} osc{n}_spread=0" for n in (1, 2))
    command = [program, "render", "chords.mid", "-o", "chords.wav", f"--block={BLOCK}"]
    command += [f"--set={setting}" for setting in patch.split()]
    return Job(
        lambda: subprocess.run(command, cwd=folder, check=True, capture_output=True),
        strikes * held_seconds * len(KEYS),
    )


def faust(unison: int, flags: str) -> Job:
    """Each voice's envelopes differ a little, or the compiler would share one among them all."""
    voices = ", ".join(f"note({440 * 2 ** ((key - 69) / 12)}, {key / 1000})" for key in KEYS)
    saws = " + ".join(f"os.sawtooth(hz * {1 + copy / 800})" for copy in range(2 * unison))
    engine = dawdreamer.RenderEngine(SAMPLE_RATE, BLOCK)
    processor = engine.make_faust_processor("synth")
    processor.compile_flags = flags.split()
    processor.set_dsp_string(f"""
        import("stdfaust.lib");
        held = ba.time > 0;
        note(hz, extra) = {saws} : fi.svf.lp(500 * 8 ^ sweep, 2) * loudness
        with {{
            sweep = en.adsr(0.002, 19 + extra, 0, 0.1, held);
            loudness = 0.2 * en.adsr(0.002, 0.4 + extra, 0.9, 0.1, held);
        }};
        process = {voices} :> _ <: _, _;""")
    engine.load_graph([(processor, [])])
    seconds = 4
    return Job(lambda: engine.render(seconds), seconds * len(KEYS))


def vital(unison: int, is_held: bool) -> Job:
    """Its bindings play one note. That counts as two, which it works out in one vector."""
    synth = vita.Synth()
    synth.set_sample_rate(SAMPLE_RATE)
    state = json.loads(synth.to_json())
    state["settings"] |= {f"osc_{n}_unison_voices": float(unison) for n in (1, 2)}
    state["settings"] |= {"osc_2_on": 1.0, "osc_2_tune": 0.07, "osc_2_destination": 0.0}
    state["settings"] |= {"filter_1_on": 1.0, "filter_1_cutoff": 71.0}
    synth.load_json(json.dumps(state))
    synth.connect_modulation("env_2", "filter_1_cutoff")
    synth.get_controls()["modulation_1_amount"].set(36 / 128)
    seconds = 5
    return Job(lambda: synth.render(60, 0.8, seconds if is_held else 0.01, seconds), 2 * seconds)


def compare(program: str, unison: int, folder: Path) -> None:
    ours = segue(program, unison, folder)
    fausts = [faust(unison, flags) for flags in ("", "-vec -lv 1 -vs 32")]
    playing, idle = vital(unison, True), vital(unison, False)
    # In turns, so that a busy spell of the machine does not fall on one of them alone.
    for _ in range(ROUNDS):
        for job in (ours, *fausts, playing, idle):
            job.time()
    peers = (min(job.best for job in fausts), playing.best - idle.best)
    columns = "".join(f"{cost:10.1f}{cost / ours.best:7.1f}x" for cost in peers)
    print(f"Unison {unison}{ours.best:10.2f}{columns}")


def main() -> None:
    print("CPU ns a voice and sample, and how many times as fast Segue is")
    print(f"{'Segue':>18}{'Faust':>10}{'Vital':>18}")
    with tempfile.TemporaryDirectory() as folder:
        for unison in (1, 7):
            compare(str(Path(sys.argv[1]).resolve()), unison, Path(folder))


if __name__ == "__main__":
    main()
