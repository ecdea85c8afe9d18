"""python -m benchmarks.media [VIDEO]: transcoding against a bare PyAV loop, with equal settings."""

import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import av
from av.video.reformatter import VideoReformatter

from apps.multimedia.tool.encoding import MP4, QUALITIES, SAMPLE_RATE
from benchmarks.table import row
from tests.support.recordings import panning, recording

TIMES = 3
SHARED = Path(__file__).resolve().parents[2] / "shared/data/video/mdn-video.mp4"


def bare(path, folder):
    """Decodes once, and encodes both copies. No scenes, poster, rotation or repairs."""
    with av.open(path) as source:
        video, copies = source.streams.video[0], []
        video.thread_type = "AUTO"
        for quality in QUALITIES:
            file = av.open(f"{folder}/{quality.name}.mp4", "w", options=MP4)
            rate = video.guessed_rate
            picture = file.add_stream("libx264", rate, quality.options(float(rate)))
            picture.width, picture.height = quality.fit(video.width, video.height)
            picture.pix_fmt, picture.thread_type = "yuv420p", "AUTO"
            sound = file.add_stream("aac", SAMPLE_RATE, bit_rate=quality.sound_kilobits * 1000)
            sound.layout = source.streams.audio[0].layout
            copies.append((file, picture, sound, VideoReformatter()))
        for frame in source.decode(video=0, audio=0):
            for file, picture, sound, scaler in copies:
                if isinstance(frame, av.AudioFrame):
                    file.mux(sound.encode(frame))
                    continue
                size = picture.width, picture.height
                scaled = scaler.reformat(frame, *size, "yuv420p", interpolation="BICUBIC")
                scaled.pict_type = av.video.frame.PictureType.NONE
                file.mux(picture.encode(scaled))
        for file, picture, sound, _scaler in copies:
            file.mux(picture.encode(None) + sound.encode(None))
            file.close()


def ours(path, folder):
    """In a process of its own, as the worker runs it, so its start counts too."""
    with path.open("rb") as source:
        command = [sys.executable, "-m", "apps.multimedia.tool", "transcode"]
        subprocess.run(command, stdin=source, stdout=subprocess.DEVNULL, cwd=folder, check=True)


def measured(way, path):
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        way(path, folder)
        return time.perf_counter() - start, Path(folder, "high.mp4").stat().st_size


def main(given):
    row("recording", "bare loop", "OpenDLib", "ratio (target 1.5×)", "size against the loop's")
    row(*["---"] * 5)
    with tempfile.TemporaryDirectory() as scratch:
        made = Path(scratch, "generated, 20 s at 1280×720")
        made.write_bytes(recording(panning(20, (5, 12), (1280, 720), 25), rate=25))
        for path in filter(Path.exists, (given, made)):
            runs = [(*measured(bare, path), *measured(ours, path)) for _ in range(TIMES)]
            loop, loop_size, own, size = map(statistics.median, zip(*runs, strict=True))
            ratios = (f"{own / loop:.2f}×", f"{size / loop_size:.2f}×")
            row(path.name, f"{loop:.1f} s", f"{own:.1f} s", *ratios)


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else SHARED)
