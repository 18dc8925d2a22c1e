"""The built VST3 plugin in pedalboard, a host made with JUCE.

SEGUE_BUNDLES names the folder that holds Segue.vst3, and SEGUE_PROGRAM the program.
"""

import os
import re
import struct
import subprocess
import tempfile
import unittest
from pathlib import Path

import numpy as np
import pedalboard
from pedalboard.io import AudioFile

RATE = 48_000
FRAMES_PER_TICK = 50
FIXTURES = Path(__file__).parent / "fixtures"

# A frame, and a message. JUCE moves controllers to the start of their block, so these are there.
SONG = [
    (0, [0x90, 48, 100]),
    (650, [0x90, 64, 80]),
    (1300, [0x90, 79, 127]),
    (5000, [0xB0, 64, 127]),
    (7150, [0x80, 48, 0]),
    (10_000, [0xE0, 0, 96]),
    (15_000, [0xB0, 64, 0]),
    (20_050, [0x80, 64, 0]),
    (24_000, [0x80, 79, 0]),
]
FRAMES = SONG[-1][0]

# Otherwise each load tries a thousand values of every parameter, which takes most of a minute.
pedalboard._pedalboard.PARAMETER_NAME_REGEXES_TO_IGNORE.add(re.compile(".*"))


def load() -> pedalboard.VST3Plugin:
    return pedalboard.load_plugin(str(Path(os.environ["SEGUE_BUNDLES"]) / "Segue.vst3"))


def set_value(plugin: pedalboard.VST3Plugin, name: str, text: str) -> None:
    parameter = plugin._get_parameter(name)
    parameter.raw_value = parameter.get_raw_value_for_text(text)


def play(plugin: pedalboard.VST3Plugin, song: list, frames: int, block: int = 500) -> np.ndarray:
    """Goes on from where the last call stopped."""
    messages = [(bytes(message), (frame + 0.25) / RATE) for frame, message in song]
    return plugin(messages, (frames + 0.25) / RATE, RATE, buffer_size=block, reset=False)


def render(*arguments: str) -> np.ndarray:
    """What `segue render` makes of the song, up to its last event."""
    track, now = b"", 0
    for frame, message in SONG:
        track += bytes([(frame - now) // FRAMES_PER_TICK, *message])
        now = frame
    track += b"\x00\xff\x2f\x00"
    with tempfile.TemporaryDirectory() as folder:
        midi, wav = Path(folder, "song.mid"), Path(folder, "song.wav")
        header = struct.pack(">4sIHHH4sI", b"MThd", 6, 0, 1, 480, b"MTrk", len(track))
        midi.write_bytes(header + track)
        command = [os.environ["SEGUE_PROGRAM"], "render", midi, "-o", wav, *arguments]
        subprocess.run(command, check=True, capture_output=True)
        with AudioFile(str(wav)) as file:
            return file.read(FRAMES)


def as_preset_file(state: bytes) -> bytes:
    """A .vstpreset, which holds a component's state in its one chunk."""
    class_id = b"SegueSynthesiser".hex().upper().encode()
    header = struct.pack("<4sI32sQ", b"VST3", 1, class_id, 48 + len(state))
    return header + state + struct.pack("<4sI4sQQ", b"List", 1, b"Comp", 48, len(state))


class Vst3Test(unittest.TestCase):
    def assert_same(self, actual: np.ndarray, expected: np.ndarray) -> None:
        self.assertGreater(np.abs(expected).max(), 0.01)
        np.testing.assert_array_equal(actual, expected)

    def test_a_chord_gives_the_samples_of_segue_render(self) -> None:
        expected = render()
        for block in (500, 20):
            self.assert_same(play(load(), SONG, FRAMES, block), expected)

    def test_typed_values_give_the_samples_of_segue_render(self) -> None:
        typed = [
            ("filter_cutoff", "Filter Cutoff", "1.2kHz"),
            ("filter_q", "Filter Q", "4"),
            ("filter_morph", "Filter LP/BP/HP", "0.3"),
            ("osc1_wave", "Osc 1 Wave", "pulse"),
            ("osc1_unison", "Osc 1 Unison", "3"),
        ]
        plugin = load()
        for _, name, text in typed:
            set_value(plugin, name, text)
        expected = render(*(f"--set={key}={text}" for key, _, text in typed))
        self.assert_same(play(plugin, SONG, FRAMES), expected)

    def test_a_state_with_drawn_waves_is_restored_in_a_fresh_and_an_edited_instance(self) -> None:
        original = load()
        original.preset_data = as_preset_file((FIXTURES / "tone.state").read_bytes())
        set_value(original, "Filter Q", "9")
        expected = render("--preset", str(FIXTURES / "tone.json"), "--set=filter_q=9")
        self.assert_same(play(original, SONG, FRAMES), expected)

        edited = load()
        set_value(edited, "Osc 3 Level", "80")
        play(edited, [], 2000)
        for other in (load(), edited):
            other.raw_state = original.raw_state
            other.reset()
            self.assert_same(play(other, SONG, FRAMES), expected)

    def test_jumps_of_the_morph_make_no_click(self) -> None:
        plugin = load()
        set_value(plugin, "Osc 1 Wave", "sine")
        set_value(plugin, "Filter Cutoff", "1000")
        parts = [play(plugin, [(0, [0x90, 45, 127])], 5003)[0]]
        for jump in range(1, 9):
            set_value(plugin, "Filter LP/BP/HP", str(jump % 2))
            parts.append(play(plugin, [], 5003)[0])
        low, high = (np.abs(part[-1000:]).max() for part in parts[-1:-3:-1])
        self.assertLess(high, 0.1 * low, "the morph did nothing")
        # An unsmoothed jump is a step of up to 0.2. The sine itself moves 0.003 in a sample.
        self.assertLess(np.abs(np.diff(np.concatenate(parts)[1000:])).max(), 0.01)


if __name__ == "__main__":
    unittest.main()
