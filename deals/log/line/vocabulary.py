from deals.messages.line.names import names_for as vocabulary_of

__all__ = ["vocabulary_of"]
