"""What stops a desk from starting."""


class StartError(Exception):
    """The message is shown as it stands, so it names the cause and the way out."""
