"""The agency's name, logo and small print."""

import io

from django.http import HttpRequest
from django.utils.functional import SimpleLazyObject
from PIL import Image

from assessor.audit import trail
from assessor.audit.trail import action
from assessor.people.access import require_role
from assessor.people.models import Role, User
from assessor.refusals import Invalid, require_text
from deals.sources.confidence import require_nameless_to
from publishing.subscribers.models import Agency

LOGO_BYTES, LOGO_PIXELS = 2_000_000, 4000
_KEPT_SIZE = (900, 300)


def in_pages(request: HttpRequest) -> dict[str, object]:
    return {"agency": SimpleLazyObject(Agency.current)}


@action
def set_agency(*, name: str, small_print: str, logo: bytes | None = None, by: User) -> None:
    """No `logo` keeps the present one, and an empty one removes it. Reports that are out stay as they are."""
    require_role(by, Role.ADMINISTRATOR)
    require_text(name=name)
    agency = Agency.current()
    require_nameless_to([name], {"small_print": "" if small_print == agency.small_print else small_print})
    before = _details(agency)
    agency.name, agency.small_print = name, small_print
    if logo is not None:
        agency.logo = _as_png(logo) if logo else b""
    agency.save()
    trail.enter("agency.changed", "Changed the agency's name or look", by=by, before=before, after=_details(agency))


def _details(agency: Agency) -> dict[str, object]:
    return {"name": agency.name, "small_print": agency.small_print, "logo_bytes": len(agency.logo)}


def _as_png(content: bytes) -> bytes:
    """Drawn afresh, so that nothing but the picture is served."""
    too_big = Invalid(logo=f"A logo is at most {LOGO_BYTES // 10**6} MB and {LOGO_PIXELS:,} pixels a side.")
    if len(content) > LOGO_BYTES:
        raise too_big
    try:
        picture = Image.open(io.BytesIO(content), formats=["PNG", "JPEG"])
        if max(picture.size) > LOGO_PIXELS:
            raise too_big
        drawn = picture.convert("RGBA")
    except Image.DecompressionBombError:
        raise too_big from None
    except (OSError, SyntaxError, ValueError):
        raise Invalid(logo="That is not a whole PNG or JPEG picture.") from None
    drawn.thumbnail(_KEPT_SIZE)
    drawn.info = {}
    drawn.save(target := io.BytesIO(), "PNG")
    return target.getvalue()
