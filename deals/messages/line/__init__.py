"""The line that an editor types, read with the desk's markets and registers."""
