from deals.messages.line.api import Lines, ReadLineSerializer, TypedLineSerializer

__all__ = ["Lines", "ReadLineSerializer", "TypedLineSerializer"]
