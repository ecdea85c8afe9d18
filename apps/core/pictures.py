import io
from typing import IO

from django.utils.translation import gettext as _

from apps.core.errors import Invalid


def redrawn(file: IO[bytes], size: tuple[int, int], file_format: str) -> bytes:
    """An uploaded picture, made small and written anew, so that nothing but pixels is served."""
    from PIL import Image, ImageOps  # late, because few requests need it

    written = io.BytesIO()
    try:
        with Image.open(file, formats=["PNG", "JPEG", "WEBP", "GIF"]) as image:
            image.thumbnail(size)
            ImageOps.exif_transpose(image).convert("RGBA").save(written, file_format)
    except (OSError, ValueError, Image.DecompressionBombError) as error:
        raise Invalid(_("It must be a PNG, JPEG, WebP or GIF picture.")) from error
    return written.getvalue()
