"""Who assesses what, by which rules."""

import zoneinfo

# Which deals fall within a window must not depend on the machine. With no folder to search, `zoneinfo` reads the
# `tzdata` package. Every process imports this one before it needs a zone.
zoneinfo.reset_tzpath(to=())
zoneinfo.ZoneInfo.clear_cache()
