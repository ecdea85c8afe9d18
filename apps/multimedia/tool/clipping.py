"""An interval of one of our own copies, without encoding it again."""

import av
from av.container import InputContainer

from apps.multimedia.tool.encoding import KEY_FRAME_SECONDS, MP4


def clip(container: InputContainer, start: float, end: float, path: str) -> None:
    """What lies between the key frame and the start gets negative times, which players skip."""
    with av.open(
        path, "w", format="mp4", options=MP4 | {"avoid_negative_ts": "disabled"}
    ) as output:
        streams = {each.index: output.add_stream_from_template(each) for each in container.streams}
        container.seek(round(start * av.time_base))
        for packet in container.demux():
            if packet.dts is None or packet.pts is None:
                continue
            if (seconds := packet.dts * packet.time_base) > end + KEY_FRAME_SECONDS:
                break
            if seconds < end:
                shift = round(start / packet.time_base)
                packet.pts, packet.dts = packet.pts - shift, packet.dts - shift
                packet.stream = streams[packet.stream.index]
                output.mux(packet)
