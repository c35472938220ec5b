"""The user's own picture of the site, to lie under the map."""

import io
import warnings

from isorisk.errors import BadValue
from isorisk.files import checksum, read_bytes
from isorisk.study.imports.lists import Importer
from isorisk.study.people import relative_file
from isorisk.study.schema.site import Plan
from isorisk.study.study import PlanImage

_MOST_BYTES = 100_000_000
_MOST_PIXELS_ACROSS = 2400


def read_plan(plan: Plan, importer: Importer) -> PlanImage:
    from PIL import Image, ImageOps

    data, saved = read_bytes(relative_file(plan.file, importer.folder), _MOST_BYTES), io.BytesIO()
    try:
        with warnings.catch_warnings(action="error", category=Image.DecompressionBombWarning):
            picture = ImageOps.exif_transpose(Image.open(io.BytesIO(data), formats=["PNG", "JPEG"])).convert("RGBA")
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError, Image.DecompressionBombWarning):
        raise BadValue("this is not a PNG or JPEG of up to 89 million pixels.", "Export it again.", ("file",)) from None
    height = plan.width * picture.height / picture.width
    picture.thumbnail((_MOST_PIXELS_ACROSS, _MOST_PIXELS_ACROSS))
    Image.alpha_composite(Image.new("RGBA", picture.size, "white"), picture).convert("RGB").save(
        saved, "JPEG", quality=85
    )
    importer.note(plan.file, checksum(data), [])
    return PlanImage(saved.getvalue(), plan.corner, plan.width, height, plan.up)
