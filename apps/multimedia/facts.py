"""What is known of a recording. It is stored, so fields may be added but never renamed."""

from msgspec import Struct


class Variant(Struct, frozen=True):
    name: str
    width: int  # 0 without a picture
    height: int
    bit_rate: int


class KeyFrame(Struct, frozen=True):
    seconds: float
    is_cut: bool  # or it only fills a long scene


class Chapter(Struct, frozen=True):
    start: float
    end: float
    title: str


class Facts(Struct, frozen=True, omit_defaults=True):
    seconds: float = 0
    video_codec: str = ""
    audio_codec: str = ""
    width: int = 0  # as it is shown
    height: int = 0
    title: str = ""
    chapters: tuple[Chapter, ...] = ()
    variants: tuple[Variant, ...] = ()
    key_frames: tuple[KeyFrame, ...] = ()
    warning: str = ""
