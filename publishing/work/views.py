from django.http import HttpResponse, JsonResponse
from django.views.decorators.cache import never_cache

from assessor.people.access import SignedIn
from publishing.work.counts import counts


@never_cache
def waiting(request: SignedIn) -> HttpResponse:
    """The menu's counts, which a page asks for once it is shown."""
    return JsonResponse(counts(request.user))
