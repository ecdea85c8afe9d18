"""Draws the sample library's film: .venv/bin/python scripts/draw-sample-film.py"""

import math
import random
from pathlib import Path

import av
from PIL import Image, ImageDraw, ImageFont

WIDTH, HEIGHT, RATE, SCENE_SECONDS, FINER = 640, 360, 15, 6, 2
FILM = Path(__file__).parent.parent / "fixtures/sample/files/galileo.mp4"
# Each one's distance in Jupiter's radii, and its period in days.
MOONS = {
    "Io": (5.9, 1.77),
    "Europa": (9.4, 3.55),
    "Ganymede": (15, 7.15),
    "Callisto": (26.3, 16.69),
}
LIGHT, SHADE = "#f3ecd8", "#39404d"


def disc(pen, x, y, radius, fill, width=1.0):
    box = (x - radius * width, y - radius, x + radius * width, y + radius)
    pen.ellipse([each * FINER for each in box], fill)


def write(pen, x, y, text, size):
    pen.text((x * FINER, y * FINER), text, LIGHT, ImageFont.load_default(size * FINER), "mm")


def phase(pen, radius, angle):
    """Lit from the right: new at 0, full at pi."""
    x, y, bulge = WIDTH / 2, 190, math.cos(angle)
    disc(pen, x, y, radius, SHADE)
    box = [each * FINER for each in (x - radius, y - radius, x + radius, y + radius)]
    pen.pieslice(box, -90, 90, LIGHT)
    disc(pen, x, y, radius, SHADE if bulge > 0 else LIGHT, abs(bulge))


def moon(pen, part):
    phase(pen, 100, 0.9 + part * 2)


def jupiter(pen, part):
    disc(pen, WIDTH / 2, 190, 11, "#e8c9a0")
    for place, (name, (distance, days)) in enumerate(MOONS.items()):
        x = WIDTH / 2 + 11 * distance * math.sin(math.tau * part * 3 / days + place * 2)
        disc(pen, x, 190, 3, LIGHT)
        write(pen, x, (215, 165, 235, 145)[place], name, 14)


def venus(pen, part):
    phase(pen, 25 + part * 65, 2.8 - part * 2.1)


SCENES = (
    ("The Moon", "#0b1020", moon),
    ("The moons of Jupiter", "#12304a", jupiter),
    ("The phases of Venus", "#35203f", venus),
)

with av.open(str(FILM), "w", options={"movflags": "faststart"}) as film:
    stream = film.add_stream("libx264", RATE, {"crf": "26"})
    stream.width, stream.height = WIDTH, HEIGHT
    for title, sky, draw in SCENES:
        for number in range(frames := RATE * SCENE_SECONDS):
            picture = Image.new("RGB", (WIDTH * FINER, HEIGHT * FINER), sky)
            pen, stars = ImageDraw.Draw(picture), random.Random(title)
            for _ in range(50):
                disc(pen, stars.uniform(0, WIDTH), stars.uniform(0, HEIGHT), 0.7, "#8b94a8")
            write(pen, WIDTH / 2, 45, title, 28)
            draw(pen, number / frames)
            film.mux(stream.encode(av.VideoFrame.from_image(picture.reduce(FINER))))
    film.mux(stream.encode(None))
