import os
import sys
from pathlib import Path

import av
import msgspec

from apps.multimedia.tool.clipping import clip
from apps.multimedia.tool.opening import Unusable, opened, probe
from apps.multimedia.tool.transcoding import transcode

UNUSABLE = 3  # as in `running.py`


def main(job: str, *arguments: str) -> None:
    parent = os.getppid()

    def report(share: float) -> None:
        if os.getppid() != parent:
            sys.exit("Whoever asked for this has gone.")
        Path("progress").write_text(str(share))

    with opened(sys.stdin.buffer) as container:
        if job == "clip":
            clip(container, float(arguments[0]), float(arguments[1]), "clip.mp4")
        else:
            facts = probe(container) if job == "probe" else transcode(container, Path(), report)
            sys.stdout.buffer.write(msgspec.json.encode(facts))


try:
    main(*sys.argv[1:])
except Unusable as error:
    sys.stderr.write(f"\n{error}\n")
    sys.exit(UNUSABLE)
except av.FFmpegError as error:
    sys.exit(error.strerror)
