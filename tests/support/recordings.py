"""Small recordings, made on the spot."""

import io

import av
import numpy as np

VTT = b"""WEBVTT

00:00.500 --> 00:01.000
Good evening.

00:02.010 --> 00:02.900
A <i>heron</i> lands.
"""
SRT = "1\r\n00:00:01,200 --> 00:00:02,000\r\nUn héron se pose & attend.\r\n".encode("cp1252")


def scene(number, size):
    """A picture with some texture, which is another for each number."""
    blocks = np.random.default_rng(number).integers(0, 255, (6, 8, 3), np.uint8)
    return np.asarray(av.VideoFrame.from_ndarray(blocks).reformat(*size).to_ndarray())


def panning(seconds=3, cuts=(), size=(160, 120), rate=10):
    for number in range(round(seconds * rate)):
        yield np.roll(scene(sum(number / rate >= each for each in cuts), size), number, axis=1)


def recording(
    pictures=None, seconds=3, rate=10, kind="mp4", codec="libx264", sound="aac", turn=0, **options
):
    """With no `codec` it is sound alone, and with no `sound` it is silent."""
    pictures = iter(pictures or panning(seconds, rate=rate))
    with av.open(made := io.BytesIO(), "w", kind, options=options) as file:
        video = (
            file.add_stream(codec, rate, {"preset": "ultrafast"} if "264" in codec else {})
            if codec
            else None
        )
        audio = file.add_stream(sound, 48_000, layout="mono") if sound else None
        for number, picture in enumerate(pictures):
            if video and not number:
                video.height, video.width = picture.shape[:2]
                video.pix_fmt = "yuv444p" if (video.width | video.height) % 2 else "yuv420p"
                if turn:
                    video.set_display_rotation(turn)
            if video:
                file.mux(video.encode(av.VideoFrame.from_ndarray(picture)))
            if audio:
                tone = np.sin(np.arange(48_000 // rate) / 10, dtype=np.float32)[None] / 4
                frame = av.AudioFrame.from_ndarray(tone, "fltp", "mono")
                frame.sample_rate, frame.pts = 48_000, number * (48_000 // rate)
                file.mux(audio.encode(frame))
        for stream in filter(None, (video, audio)):
            file.mux(stream.encode(None))
    return made.getvalue()


def opened(content):
    return av.open(io.BytesIO(content))
