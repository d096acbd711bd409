"""Photos and signatures as they are kept: checked, small, and nothing but their pixels."""

import base64
import io
import threading

from PIL import Image, ImageOps

from vrpce._model.errors import InputError

MAX_PIXELS = 50_000_000
_FORMATS = ("JPEG", "PNG", "WEBP")
_LONGEST_SIDE = {"photo": 1280, "signature": 640}

_decoding = threading.Semaphore(2)  # the largest takes 200 MB


def cleaned_image(kind: str, text: str) -> bytes:
    """From base64 or a data URL: a "photo" as JPEG, and a "signature" as PNG."""
    with _decoding:
        return _cleaned(kind, text)


def _cleaned(kind: str, text: str) -> bytes:
    side, output = _LONGEST_SIDE[kind], io.BytesIO()
    try:
        data = base64.b64decode(text.rpartition(",")[2])
        given = Image.open(io.BytesIO(data), formats=_FORMATS)
        if given.width * given.height > MAX_PIXELS:
            raise Image.DecompressionBombError
        given.thumbnail((side, side))
        upright = ImageOps.exif_transpose(given).convert("RGBA")
    except Image.DecompressionBombError:
        raise InputError(
            f"{kind}: it has over {MAX_PIXELS:,} pixels. Send a smaller one."
        ) from None
    except Exception:  # Pillow's decoders raise all sorts for a damaged file
        raise InputError(f"{kind}: it is no JPEG, PNG or WebP image in base64.") from None
    # A new image has none of the other's metadata, such as where it was taken.
    bare = Image.new("RGB", upright.size, "white")
    bare.paste(upright, mask=upright)
    if kind == "photo":
        bare.save(output, "JPEG", quality=75)
    else:
        bare.convert("L").save(output, "PNG")
    return output.getvalue()
