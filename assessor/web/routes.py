from django.urls import Resolver404, ResolverMatch, URLResolver


class SlashOptional(URLResolver):
    """Answers an address without its last slash as it does with it.

    Django would redirect, and a client that follows a redirect turns its POST into a GET: a 200, with nothing done.
    """

    def resolve(self, path: object) -> ResolverMatch:
        try:
            return super().resolve(str(path))
        except Resolver404:
            if str(path).endswith("/"):
                raise
            return super().resolve(f"{path}/")
